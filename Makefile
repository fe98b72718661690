PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
# Node comes with the test tools, as a Python package.
NPM := PATH="$(abspath $(BIN)):$$PATH" npm
OLDEST := build/oldest

# One BLAS thread to a process. Bytecode is kept, or each of the many processes would compile anew.
TESTING := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=
# A file's tests stay together, since they share fits. tests/conftest.py puts the files in order.
PARALLEL := --numprocesses auto --dist loadfile --no-loadscope-reorder
# Tests of browsers and servers often wait, so one process more than there are cores.
ONE_SPARE = --numprocesses $(shell $(BIN)/python -c 'import dask.system as s; print(s.CPU_COUNT + 1)')

.PHONY: run setup test test-quick test-oldest check format bench

# Options go through ARGS: make run ARGS="--port 9000 --data data"
run: $(VENV)/.server
	$(BIN)/kenyadash serve $(ARGS)

setup: $(VENV)/.tools

test: setup
	$(BIN)/python -m tests.support.programs
	$(TESTING) $(BIN)/python -m pytest $(PARALLEL) $(ONE_SPARE) $(ARGS)

test-quick: setup
	$(BIN)/python -m tests.support.programs
	$(TESTING) $(BIN)/python -m pytest $(PARALLEL) -m "not browser and not slow" --ignore tests/browser $(ARGS)

# All but the browser tests, on the lowest version of each library that pyproject.toml allows.
# --no-deps keeps the resolver from quietly raising a bound that cannot be installed with the rest.
test-oldest: setup
	$(BIN)/python -m tests.support.programs
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python $(OLDEST)
	$(BIN)/uv pip compile --quiet --python $(OLDEST) --resolution lowest-direct --no-deps \
		--extra fit --output-file $(OLDEST)/lowest.txt pyproject.toml
	$(BIN)/uv pip install --quiet --python $(OLDEST) --constraints $(OLDEST)/lowest.txt \
		--editable '.[fit,test]'
	$(TESTING) NUMBA_CACHE_DIR="$(abspath $(OLDEST))/kernels" \
		$(OLDEST)/bin/python -m pytest $(PARALLEL) -m "not browser" $(ARGS)

check: setup node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/deptry .
	$(NPM) run --silent check

format: setup
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: setup
	$(BIN)/python -m tests.support.programs
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "kenyadash needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.server: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing kenyadash into $(VENV). The first time takes a minute or two."
	$(INSTALL) .
	@touch $@

$(VENV)/.tools: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing kenyadash with its fitting and test tools into $(VENV)."
	$(INSTALL) '.[fit,test]'
	@touch $@ $(VENV)/.server

node_modules/.installed: package.json | $(VENV)/.tools
	$(NPM) install --no-package-lock --no-audit --no-fund --ignore-scripts
	@touch $@
