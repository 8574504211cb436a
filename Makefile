PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint

run: .venv/installed
	$(BIN)/syssim run urban-macro

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

# pip would compile bytecode on one core, and for the libraries' tests too.
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile --editable
COMPILE := -$(BIN)/python -m compileall -qq -j 0 -x /tests/ .venv/lib syssim

.venv/installed: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	$(COMPILE)
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(INSTALL) ".[dev]"
	$(COMPILE)
	touch $@ .venv/installed
