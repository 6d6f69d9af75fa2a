#!/bin/bash
# Every linter over all the code, with warnings as errors. `make lint` gets the tools and runs this.
set -euo pipefail
cd "$(dirname "$0")/.."
shopt -s nullglob
failed=()
show() { echo "$*"; "$@" || failed+=("$*"); }

for manifest in Cargo.toml */Cargo.toml; do show cargo fmt --check --manifest-path "$manifest"; done
show cargo clippy --locked --all-targets -- -D warnings
show env RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps

strict=(-fsyntax-only -Wall -Wextra -Werror -pedantic -Iinclude -Ic-examples)
show cc -std=c99 "${strict[@]}" -Wconversion -Wshadow -Wstrict-prototypes -x c include/planbound.h
for header in include/planbound.*; do
    for exceptions in -fexceptions -fno-exceptions; do
        show c++ -std=c++17 "${strict[@]}" -Wconversion -Wshadow $exceptions -x c++ "$header"
    done
done
for file in c-examples/*.c tests/*/*.c; do show cc -std=c99 "${strict[@]}" "$file"; done
for file in c-examples/*.cpp tests/*/*.cpp benches/peers/*.cpp; do
    show c++ -std=c++17 "${strict[@]}" -isystem .tools/root/usr/include "$file"
done
if command -v mpicc >/dev/null; then
    for file in c-examples/mpi/*.c; do show mpicc -std=c99 "${strict[@]}" "$file"; done
fi

show .tools/venv/bin/ruff format --check
show .tools/venv/bin/ruff check
show .tools/venv/bin/mypy

if [ ${#failed[@]} != 0 ]; then
    printf 'FAILED: %s\n' "${failed[@]}" >&2
    exit 1
fi
