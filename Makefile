PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --editable
PYTEST := $(BIN)/pytest --dist loadfile --no-loadscope-reorder

unexport PYTHONDONTWRITEBYTECODE  # the tests start many processes, which would each compile the source again

.PHONY: run quick test coverage lint bench soak

run: .venv/.run  ## Serve the API and the console
	@$(BIN)/truebid serve $(ARGS)

quick: .venv/.dev .venv/.run  ## Run the tests that need no server and no browser
	$(PYTEST) -n 2 --quick $(ARGS)

test: .venv/.dev .venv/.run .venv/.generator  ## Run every test, on SQLite and on PostgreSQL
	$(PYTEST) -n 3 $(ARGS)

coverage: .venv/.dev .venv/.run .venv/.generator  ## Run every test, and list the lines that none reaches
	$(BIN)/coverage erase
	-$(BIN)/coverage run -m pytest --dist loadfile --no-loadscope-reorder -n 3 $(ARGS)
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report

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
