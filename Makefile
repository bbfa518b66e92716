PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint compile bench

demo: $(VENV)/.installed
	$(BIN)/taxcord check examples/tree.nwk examples/taxonomy.tsv -o demo-output

test: compile
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# A compiled module hides its source, so rebuild after editing one that has a .pxd.
compile: $(VENV)/.developing
	$(BIN)/python setup.py --quiet build_ext --inplace

bench: compile
	$(BIN)/python -m benchmarks.speed $(if $(CORPUS),--corpus $(CORPUS))
	$(BIN)/python -m benchmarks.batch_jobs

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.developing: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed
