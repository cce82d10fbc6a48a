# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
BUILD_INPUTS := pyproject.toml CMakeLists.txt $(shell find mlst_exact/kernels -name '*.[ch]pp')

# The tests start many processes, each of which would otherwise compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint docs wheel notebooks benchmark mutants sanitize

.venv/builder:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --upgrade pip
	$(BIN)/pip install --quiet cmake nanobind ninja scikit-build-core
	touch $@

# The build's tools and folder stay, so that only what has changed is compiled again.
INSTALL := PATH="$(abspath $(BIN)):$$PATH" $(BIN)/pip install --quiet --no-build-isolation \
	-C build-dir=build/editable --editable

.venv/installed: $(BUILD_INPUTS) | .venv/builder
	$(INSTALL) .
	touch $@

.venv/installed-%: $(BUILD_INPUTS) | .venv/builder
	$(INSTALL) '.[$(subst +,$(comma),$*)]'
	touch $@ .venv/installed
comma := ,

demo: .venv/installed
	$(BIN)/mlst-exact solve examples/valley.txt
	$(BIN)/mlst-exact plan examples/fibre.csv --reach 400 --length km

test: .venv/installed-test+lint
	$(BIN)/pytest -q -n 2 --dist worksteal

lint: .venv/installed-test+lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: .venv/installed-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs

wheel:
	bash packaging/manylinux

mutants: .venv/installed-test+lint
	$(BIN)/python tests/mutate_certify.py

# Runs every notebook, and leaves the copies with their pictures in build/notebooks.
notebooks: .venv/installed-notebooks
	mkdir -p build/notebooks
	cp notebooks/*.ipynb build/notebooks
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/jupyter execute --inplace build/notebooks/*.ipynb

# make benchmark GRAPHS=folder
benchmark: .venv/installed-benchmark
	$(BIN)/python benchmarks/compare.py $(GRAPHS)

# $(call sanitized,sanitizers,their runtime,tests). Python is not built with a sanitizer, so the
# runtime is preloaded; ThreadSanitizer also needs a fixed address layout.
SANITIZED := build/sanitized/bin
define sanitized
	$(SANITIZED)/pip install --quiet '.[test]' -C cmake.define.MLST_SANITIZERS=$(1)
	ASAN_OPTIONS=detect_leaks=0 TSAN_OPTIONS=halt_on_error=1:suppressions=$(abspath tests/tsan.supp) \
	OPENBLAS_NUM_THREADS=1 setarch -R \
	env LD_PRELOAD="$$($(CXX) -print-file-name=$(2)) $$($(CXX) -print-file-name=libstdc++.so)" \
	$(SANITIZED)/python -P -m pytest -q --capture=sys $(3)
endef
THREADED_TESTS := tests/engines/test_cover_search.py tests/engines/test_relaxations.py \
	tests/engines/test_tree_dp.py tests/engines/test_reinforced_steiner.py \
	tests/engines/test_portfolio.py tests/heuristics/test_windows.py \
	tests/planning/test_wishes.py tests/certify/test_proofs.py tests/engines/test_symmetry.py \
	tests/engines/test_batches.py tests/engines/test_served_vertices.py \
	tests/planning/test_limits.py
KERNEL_TESTS := $(THREADED_TESTS) tests/engines/test_fujie.py tests/heuristics/test_papers.py \
	tests/heuristics/test_local_search.py tests/preprocess tests/planning/test_service.py tests/planning/test_routes.py \
	tests/certify/test_plan_checks.py tests/engines/test_weight_range.py tests/models/test_lp_bound.py \
	tests/test_splitting.py::test_pieces_lose_no_optimum_of_larger_graphs \
	tests/engines/test_objectives.py::test_finds_a_hamiltonian_path \
	tests/cli/test_each.py::test_both_sides_of_the_short_paths_limit \
	tests/engines/test_branch_and_cut.py::test_the_steiner_point_meets_every_cut_of_both_layers

sanitize:
	$(PYTHON) -m venv build/sanitized
	$(SANITIZED)/pip install --quiet --upgrade pip
	$(call sanitized,address$(comma)undefined,libasan.so,-n 2 $(KERNEL_TESTS))
	$(call sanitized,thread,libtsan.so,-k 'threads or stopped or grid_optima or deep' $(THREADED_TESTS))
