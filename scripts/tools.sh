#!/bin/bash
# Gets what a job needs beyond Rust and a C compiler: scripts/tools.sh build|test|lint|bench|optional
#
# What the machine has is used. The rest goes into .tools/, from PyPI or unpacked from Debian's packages. Only what
# cannot run from there (Python itself, g++ and git) is installed in the system, through apt-get. Valgrind and MPI
# would have to be as well, so the tests do without them until `optional` asks for them.
set -euo pipefail
cd "$(dirname "$0")/.."
tools=$PWD/.tools
mkdir -p "$tools/bin"
PATH=$tools/bin:$PATH

has() { command -v "$1" >/dev/null; }
die() { echo "$*" >&2; exit 1; }

install_in_system() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    has apt-get || return 1
    if [ "$(id -u)" != 0 ]; then
        has sudo || return 1
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing $* with apt-get" >&2
    "${apt[@]}" update && "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# required|optional COMMAND PACKAGE...
required() { has "$1" || install_in_system "${@:2}" || die "$1 is needed: install ${*:2}"; }
optional() { has "$1" || install_in_system "${@:2}" || echo "Without $1, the tests that need it are skipped" >&2; }

# Unpacks Debian packages under .tools/root, with package lists of its own, as any user.
unpack() {
    has apt-get || die "these are needed: $*"
    echo "Unpacking $* into .tools" >&2
    local folder=$tools/apt
    local apt=(apt-get -qq -o "Dir::State::Lists=$folder/lists" -o "Dir::Cache=$folder/cache"
        -o "APT::Sandbox::User=$(id -un)")
    mkdir -p "$folder/lists/partial" "$folder/cache"
    "${apt[@]}" update
    (cd "$folder" && "${apt[@]}" download "$@" && for file in *.deb; do dpkg -x "$file" "$tools/root"; done)
    rm -rf "$folder"
}

make_venv() {
    local python=$tools/venv/bin/python
    "$python" -c 'import pip' 2>/dev/null && return
    required python3 python3
    rm -rf "$tools/venv"
    if python3 -c 'import ensurepip' 2>/dev/null; then
        python3 -m venv "$tools/venv"
    else
        # Debian keeps the pip for new environments in a package of its own.
        python3 -m venv --without-pip "$tools/venv"
        unpack python3-pip-whl
        local wheels=("$tools"/root/usr/share/python-wheels/pip-*.whl)
        "$python" "${wheels[0]}/pip" install --quiet --no-index "${wheels[0]}"
    fi
}

from_pypi() {
    make_venv
    local done=$tools/venv/installed missing=()
    for package; do grep -qsxF "$package" "$done" || missing+=("$package"); done
    [ ${#missing[@]} = 0 ] && return
    echo "Installing ${missing[*]} into .tools" >&2
    "$tools/venv/bin/python" -m pip install --quiet --disable-pip-version-check "${missing[@]}"
    printf '%s\n' "${missing[@]}" >>"$done"
}

get_cmake() {
    has cargo || die "Rust is needed: see https://rustup.rs"
    # The library builds with 3.18, but the Makefile uses options from 3.20.
    printf '3.20\n%s\n' "$(cmake --version 2>/dev/null | sed -n 's/^cmake version //p')" | sort -CV && return
    from_pypi cmake
    (cd "$tools/bin" && ln -sf ../venv/lib/python*/site-packages/cmake/data/bin/{cmake,ctest,cpack} .)
}

get_pkg_config() {
    has pkg-config && return
    unpack pkgconf-bin '?name(^libpkgconf[0-9]+$)'
    local library=("$tools"/root/usr/lib/*/libpkgconf.so.*)
    printf '#!/bin/sh\nLD_LIBRARY_PATH="%s" exec "%s" "$@"\n' "$(dirname "${library[0]}")" \
        "$tools/root/usr/bin/pkgconf" >"$tools/bin/pkg-config"
    chmod +x "$tools/bin/pkg-config"
}

get_lemon() {
    required c++ g++
    c++ -E -x c++ -isystem "$tools/root/usr/include" -include lemon/config.h /dev/null &>/dev/null || unpack liblemon-dev
}

case ${1:-} in
build)
    get_cmake
    ;;
test)
    get_cmake
    get_pkg_config
    required c++ g++
    required git git
    from_pypi cffi numpy pandas pytest
    ;;
lint)
    get_lemon
    for component in fmt clippy; do
        cargo $component --version &>/dev/null || rustup component add "${component/fmt/rustfmt}"
    done
    # The linters are pinned, so that a new release of one cannot fail an unchanged tree.
    from_pypi ruff==0.17.8 mypy==2.5.0 cffi numpy pandas pytest
    ;;
bench)
    get_cmake
    get_lemon
    from_pypi cffi numpy scipy pot lap matplotlib
    ;;
optional)
    optional valgrind valgrind
    optional mpicc libopenmpi-dev openmpi-bin
    ;;
*)
    die "usage: $0 build|test|lint|bench|optional"
    ;;
esac
