# Each target gets the tools that it needs: see scripts/tools.sh.
#
#   make demo      plan a supply chain from C
#   make test      every test; or one part: test-rust, test-examples, test-python, test-embedding
#                  the runs under Valgrind and MPI need those installed: `make tools-optional` does it with apt-get
#   make lint      every linter
#   make bench     compare with the peers; FAMILY=name for one family, QUICK=1 for small instances
#   make library   install the library in build/prefix
#   make header    regenerate include/planbound.h

export PATH := $(CURDIR)/.tools/bin:$(PATH)
PYTHON := .tools/venv/bin/python
PREFIX := $(CURDIR)/build/prefix
MAKEFLAGS += --no-print-directory

.PHONY: demo test test-rust test-examples test-python test-embedding lint bench header clean library examples
.NOTPARALLEL:

demo: examples
	@cmake --build build/examples --target supply_chain >/dev/null
	build/examples/supply_chain

test: test-rust test-examples test-python test-embedding

test-rust: tools-test
	cargo test --locked --no-fail-fast

test-examples: tools-test examples
	cmake --build build/examples --parallel 2
	ctest --test-dir build/examples --output-on-failure --no-tests=error --parallel 2

test-python: tools-test library
	PLANBOUND_LIBRARY="$(PREFIX)/lib" $(PYTHON) -m pytest python/tests benches

test-embedding: tools-test library
	$(PYTHON) -m pytest tests/embedding

lint: tools-lint
	@scripts/lint.sh

bench: tools-bench library
	$(PYTHON) benches/run.py --library "$(PREFIX)/lib" $(if $(QUICK),--quick) $(FAMILY)

header:
	PLANBOUND_WRITE_HEADER=1 cargo test --test header

clean:
	rm -rf build target

library: tools-build
	@cmake -S . -B build/library -DCMAKE_INSTALL_LIBDIR=lib \
		-DPLANBOUND_CARGO_TARGET_DIR="$(CURDIR)/build/library/cargo" >/dev/null
	@cmake --build build/library >/dev/null
	@cmake --install build/library --prefix "$(PREFIX)" >/dev/null

examples: library
	@cmake -S c-examples -B build/examples -DCMAKE_PREFIX_PATH="$(PREFIX)" -DCMAKE_BUILD_TYPE=RelWithDebInfo >/dev/null

tools-%:
	@scripts/tools.sh $*
