PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DECLARATIONS := $(shell find src -name '*.pxd')

.PHONY: demo test lint docs compile bench package

demo: $(VENV)/.installed
	$(BIN)/taxcord check examples/tree.nwk examples/taxonomy.tsv -o demo-output

test: compile
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.developing node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npx biome ci --error-on-warnings

docs: $(VENV)/.developing
	$(BIN)/mkdocs build

bench: compile
	$(BIN)/python -m benchmarks.speed $(if $(CORPUS),--corpus $(CORPUS))
	$(BIN)/python -m benchmarks.batch_jobs

package:
	PYTHON=$(PYTHON) .ci/package

compile: $(VENV)/.compiled

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	@echo "Installing and compiling, which takes a minute or two"
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.developing: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed $(VENV)/.compiled

node_modules/.installed: package.json
	npm install --silent --no-audit --no-fund
	touch $@

# A compiled module hides its source, so it is rebuilt after an edit.
$(VENV)/.compiled: setup.py $(DECLARATIONS) $(DECLARATIONS:.pxd=.py) | $(VENV)/.developing
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
