VENV ?= .venv
PYTHON ?= python3
BIN := $(VENV)/bin
READY := $(VENV)/.installed
OLDEST := $(abspath $(VENV))/oldest

# Libraries are compiled as they are first imported, which takes less than compiling them all.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install demo test test-slow test-oldest lint format bench clean

demo: $(READY)
	$(BIN)/dbt build

install: $(READY)

test: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m "not slow"

# Fresh installs, later releases' upgrades, killed processes, PopulationSim and the manual's scripts.
# Run before a release.
test-slow: $(READY)
	$(BIN)/pytest -n auto -m slow

# The demo and an unusual project, on the oldest DuckDB and dbt-core. Compiling would take longer.
test-oldest: $(READY) $(OLDEST)
	PYTHONPATH=$(OLDEST) NUMBA_DISABLE_JIT=1 $(BIN)/pytest -p no:cacheprovider -m oldest \
		tests/core/test_demo.py tests/runs/test_projects.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/sqlfluff lint models tests examples/*/models

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf target logs demo.duckdb

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev]'
	touch $@

$(OLDEST): constraints-oldest.txt $(READY)
	rm -rf $@
	$(BIN)/pip install --quiet --no-deps --no-compile --target $@ --requirement $<
