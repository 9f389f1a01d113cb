PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench soak

run: .venv/.run  ## Serve the API and the console
	$(BIN)/truebid serve $(ARGS)

test: .venv/.dev  ## Run every test, on SQLite and on PostgreSQL
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.dev  ## Check style, types and layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev  ## Measure the figures of docs/performance.md
	$(BIN)/python -m benchmarks $(ARGS)

soak: .venv/.dev  ## Bid through repeated kills, and count what was lost
	$(BIN)/python -m benchmarks.soak $(ARGS)

.venv/.run: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	$(BIN)/truebid compile
	touch $@

.venv/.dev: .venv/.run
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
