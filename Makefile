PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --editable

unexport PYTHONDONTWRITEBYTECODE  # the tests start many processes, which would each compile the source again

.PHONY: run test lint bench soak

run: .venv/.run  ## Serve the API and the console
	@$(BIN)/truebid serve $(ARGS)

test: .venv/.dev .venv/.run .venv/.generator  ## Run every test, on SQLite and on PostgreSQL
	$(BIN)/pytest -n 3 --dist loadfile $(ARGS)

lint: .venv/.dev  ## Check style, types and layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev .venv/.run  ## Measure the figures of docs/performance.md
	$(INSTALL) '.[plot]'
	$(BIN)/python -m benchmarks $(ARGS)

soak: .venv/.dev .venv/.run  ## Bid through kills, freezes and lost connections, and count what was lost
	$(BIN)/python -m benchmarks.soak $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Truebid needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	$(BIN)/truebid compile
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[dev]'
	@touch $@

# The generator of OpenAPI clients needs other versions of our dependencies.
.venv/.generator: | $(BIN)/pip
	$(PYTHON) -m venv .venv/generator
	.venv/generator/bin/pip install --quiet --disable-pip-version-check 'openapi-python-client>=0.29,<0.30'
	@touch $@
