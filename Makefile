# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
BUILD_INPUTS := pyproject.toml CMakeLists.txt $(shell find mlst_exact/kernels -name '*.[ch]pp')

.PHONY: demo test lint benchmark

$(BIN)/pip:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --upgrade pip

.venv/installed: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-%: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$(subst +,$(comma),$*)]'
	touch $@ .venv/installed
comma := ,

demo: .venv/installed
	$(BIN)/mlst-exact solve examples/valley.txt

test: .venv/installed-test+lint
	$(BIN)/pytest -q -n 2

lint: .venv/installed-test+lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# make benchmark GRAPHS=folder
benchmark: .venv/installed-benchmark
	$(BIN)/python benchmarks/compare.py $(GRAPHS)
