# Everything is installed into .venv, and the kernels are built in place.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
KERNELS := $(shell find parsekit -name '*.pyx' -o -name '*.px[di]' -o -name '*.h')
BUILT := .venv/built-$(if $(filter 1,$(PARSEKIT_CHECKED)),checked,release)

# Without cached bytecode, every command would compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: build demo test lint clean

build: $(BUILT)

demo: build
	@echo '$$ parsekit parse --format pretty examples/sentences.txt'
	@$(BIN)/parsekit parse --format pretty examples/sentences.txt
	@echo '$$ parsekit combine --dd examples/sentences.txt'
	@$(BIN)/parsekit combine --dd examples/sentences.txt

test: build .venv/extra-test
	$(BIN)/pytest --quiet --numprocesses auto --dist loadfile $(PYTEST_FLAGS)

# cython-lint looks for pycodestyle on the PATH.
lint: build .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(filter-out %.h,$(KERNELS))
	$(BIN)/lint-imports
	$(BIN)/mypy

clean:
	rm -rf .venv build dist parsekit.egg-info
	find parsekit -name '*.so' -delete

.venv/tools: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) --no-compile --upgrade setuptools Cython
	@touch $@

# An isolated build would install Cython anew, and so translate every kernel again.
$(BUILT): .venv/tools setup.py $(KERNELS)
	@echo 'Compiling the kernels; the first time, this takes a minute or two.'
	$(PIP) --no-build-isolation --check-build-dependencies --editable .
	@rm -f .venv/built-*
	@touch $@

.venv/extra-%: .venv/tools | build
	$(PIP) --no-compile --no-build-isolation --editable '.[$*]'
	@touch $@
