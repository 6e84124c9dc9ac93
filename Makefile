# Each target sets up what it needs in .venv. Choose another Python with: make PYTHON=python3.13
PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv/lowest

.PHONY: demo test lint docs validate bench lowest clean

demo: .venv/has-simdep
	$(BIN)/simdep validate scenarios/locomotive.yaml

test: .venv/has-test
	$(BIN)/python -m tests.precompile
	$(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/has-docs
	$(BIN)/python -m docs.key_tables
	$(BIN)/python -m docs.capability_table
	$(BIN)/python -m sphinx --quiet --fresh-env --fail-on-warning -d build/doctrees docs build/site

validate: .venv/has-simdep
	$(BIN)/python -m validation

bench: .venv/has-bench
	$(BIN)/python -m validation.benchmark.nets
	$(BIN)/python -m validation.benchmark

# Every dependency at its lower bound. Old releases have wheels only for an old Python, such as 3.11.
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -nE '/^dependencies/,/^dask/ s/.*"([a-z0-9-]+)>=([0-9.]+).*/\1==\2/p' pyproject.toml \
		> $(LOWEST)/bounds.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		--constraint $(LOWEST)/bounds.txt '.[dask]'
	.ci/main-job $(LOWEST)/bin/python compiled

clean:
	rm -rf .venv

.venv/has-simdep: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"simdep needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/has-%: .venv/has-simdep
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
