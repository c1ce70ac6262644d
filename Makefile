PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header pyproject.toml
# A file's tests stay in one process, where they share their fixtures.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: install run setup test quick coverage lint format openapi pins bench soak image-test

install: $(VENV)/.runtime

run: install
	$(BIN)/strataplan serve

setup: $(VENV)/.development

test: lint
	$(PYTEST)

quick: lint
	$(PYTEST) -m "not slow"

coverage: setup
	$(PYTEST) --cov=strataplan --cov-report=term:skip-covered --cov-report=html:build/coverage

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: setup
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

openapi: setup
	$(BIN)/strataplan openapi > openapi.yaml

# Needs uv.
pins:
	$(COMPILE) --extra build -o requirements.txt
	$(COMPILE) --extra build --extra dev -c requirements.txt -o requirements-dev.txt

bench: setup
	$(BIN)/python -m benchmarks $(ONLY)

soak: setup
	$(BIN)/python -m benchmarks soak

image-test: setup
	scripts/image-test

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: requirements.txt pyproject.toml | $(BIN)/python
	$(PIP) --require-hashes -r requirements.txt
	$(PIP) --no-deps --no-build-isolation -e .
	touch $@

$(VENV)/.development: requirements-dev.txt $(VENV)/.runtime
	$(PIP) --require-hashes -r requirements-dev.txt
	touch $@
