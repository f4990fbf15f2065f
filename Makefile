# Needs only Python 3.10+ and Rust. Each target sets up what it uses, in .venv*, and rebuilds what changed.
PYTHON ?= python3
# More arguments for pytest, as in: make test ARGS="-k degree_files"
ARGS ?=
# The processes that run the Python tests; 0 runs them in pytest's own, as a debugger needs.
WORKERS ?= logical

BIN := $(CURDIR)/.venv/bin
RUN := PATH="$(BIN):$$PATH" PYO3_PYTHON="$(BIN)/python"
# The tests start hundreds of commands, which should neither compile the package anew nor start idle threads.
QUICK_START := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1
# What the extension is compiled from, which Rust's own tests are not.
RUST_SOURCES := Cargo.toml Cargo.lock $(shell find src -name '*.rs' ! -name tests.rs ! -path '*/tests/*')
DEMO := --power-law 1000000 2.5 4 10000 -k 3

.PHONY: help build demo test test-rust test-python test-libraries test-cross test-versions test-install lint format \
	bench bench-large bench-peers fuzz-degree-files fuzz-formats dist clean always

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1|\2/p' Makefile | awk -F'|' '{printf "make %-18s %s\n", $$1, $$2}'

build: .venv/.built ## Compile the extension and install hyperdeg in .venv

demo: .venv/.built ## Generate a hypergraph on a million vertices, and verify it
	.venv/bin/hyperdeg generate $(DEMO) --seed 7 -o .venv/demo.npy
	.venv/bin/hyperdeg verify .venv/demo.npy $(DEMO)
	@rm .venv/demo.npy

test: test-rust test-python ## Run all tests

test-rust: ## Run the Rust tests
	cargo test --locked --quiet

test-python: .venv/.built .venv/.group-test ## Run the Python tests, the doctests and the manual's examples
	$(RUN) $(QUICK_START) python -m pytest --numprocesses $(WORKERS) --dist worksteal $(ARGS)

test-libraries: .venv-libraries/.ready ## Test against the real XGI, HyperNetX, hypergraphx and Mt-KaHyPar
	PYTHONPATH=python .venv-libraries/bin/python -m pytest tests -m peers $(ARGS)

test-cross: ## Run the Rust tests on emulated ARM, and type-check for macOS and Windows
	scripts/check_cross.sh $(ARGS)

# Some of its environments, as in: make test-versions ONLY="oldest xgi"
ONLY ?=
test-versions: .venv/.built .venv/.group-versions ## Test the oldest and newest Python, and every lower bound
	.venv/bin/python scripts/check_versions.py --only $(ONLY) -- --numprocesses $(WORKERS) --dist worksteal $(ARGS)

test-install: dist ## Install the wheel, the sdist and the git URL in clean environments, and run each
	.venv/bin/python scripts/check_install.py

lint: .venv/.built .venv/.group-test .venv/.group-lint ## Check formatting, lints, floors, types and stubs
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	cargo fmt --check
	$(RUN) cargo clippy --locked --quiet --all-targets --features python -- -D warnings
	$(RUN) lint-imports --no-cache
	$(RUN) mypy
	$(RUN) python -m mypy.stubtest hyperdeg._core

format: .venv/.group-lint ## Format all code
	$(RUN) ruff format .
	cargo fmt

bench: .venv/.built .venv/.group-test ## Check the speed and memory targets
	$(RUN) python -m pytest benches --timeout=0 -m "not large and not peers" $(ARGS)

bench-large: .venv/.built .venv/.group-test ## Check the targets at billions of incidences
	$(RUN) python -m pytest benches --timeout=0 -m large $(ARGS)

bench-peers: .venv-peers/.ready ## Compare with XGI, hypergraphx, igraph, NetworKit and abcd-graph
	PYTHONPATH="$(CURDIR)/python" .venv-peers/bin/python -m pytest benches --timeout=0 -m peers $(ARGS)

FUZZ_SECONDS ?= 600
fuzz-degree-files: .venv/.built .venv/.group-fuzz ## Fuzz the reader of degree files
	$(RUN) python fuzz/degree_files.py -max_total_time=$(FUZZ_SECONDS)

fuzz-formats: .venv/.built .venv/.group-fuzz ## Fuzz each parser of hypergraph files
	$(RUN) fuzz/formats.sh $(FUZZ_SECONDS)

# Zig links against an old glibc, so that the wheel runs on other machines than the one that built it.
ifeq ($(shell uname),Linux)
PORTABLE := --zig --compatibility manylinux2014
endif
dist: .venv/.group-dist ## Build the wheel and the sdist in dist/
	rm -rf dist
	$(RUN) maturin sdist --out dist
	$(RUN) maturin build --release --locked --strip $(PORTABLE) --target-dir target/dist --out dist

clean: ## Remove all that the other targets made
	rm -rf .venv .venv-* target dist python/hyperdeg/_core*.so

# Dependency groups need pip 25.1, which is newer than the one that many Pythons bring.
define new_environment
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 10) or sys.exit("use Python 3.10+: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check 'pip>=25.1'
endef

.venv/.created:
	$(new_environment)
	@touch $@

.venv/.group-%: pyproject.toml .venv/.created
	.venv/bin/python -m pip install --quiet --group $*
	@touch $@

.venv/.built: .venv/.group-build $(RUST_SOURCES) $(if $(wildcard python/hyperdeg/_core*.so),,always)
	@command -v cargo >/dev/null || { echo "Rust is needed to build hyperdeg: see https://rustup.rs"; exit 1; }
	@echo "Compiling hyperdeg; the first time takes a few minutes."
	$(RUN) python -m pip install --quiet --no-build-isolation --editable .
	@touch $@

# The other libraries pin their own versions, so they live apart and borrow the extension built above.
.venv-%/.ready: pyproject.toml | .venv/.built
	$(new_environment)
	.venv/bin/python -c 'import importlib.metadata as m; print(*m.requires("hyperdeg"), sep="\n")' \
		| grep -v extra > $(@D)/requirements.txt
	$(@D)/bin/python -m pip install --quiet --group $* --requirement $(@D)/requirements.txt
	@touch $@
