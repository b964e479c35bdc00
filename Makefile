# Each target sets up what it needs in .venv (test-sage: in .venv-sage). Only Python and make are assumed.

PYTHON ?= python3
SAGE ?= sage
BIN := .venv/bin

.PHONY: demo test test-sage lint bench clean

demo: .venv/has-passagemath
	$(BIN)/dfasy expand "(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)" --terms 1,2 --n0 50

test: .venv/has-test
	$(BIN)/python -m pytest
	$(BIN)/python tests/doctester.py

# The test tools go in a folder of their own, so that the Sage installation is left as it is.
test-sage: export PYTHONPATH := $(CURDIR):$(CURDIR)/.venv-sage$(if $(PYTHONPATH),:$(PYTHONPATH))
test-sage:
	test -d .venv-sage/hypothesis || $(SAGE) -pip install --quiet --target .venv-sage hypothesis lark pytest
	$(SAGE) -python -m pytest
	$(SAGE) -python tests/doctester.py

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# make bench [CORPUS=folder] [ORE_PYTHON=python with ore_algebra] [BENCH="more options"]
bench: .venv/has-passagemath
	$(BIN)/python -m benchmarks $(if $(CORPUS),--corpus "$(CORPUS)") $(if $(ORE_PYTHON),--ore-python "$(ORE_PYTHON)") $(BENCH)

clean:
	rm -rf .venv .venv-sage build dist *.egg-info

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("passagemath needs Python 3.11 or later: make PYTHON=python3.11 ..." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv; the first time takes a minute or two."
	$(BIN)/python -m pip install --quiet --prefer-binary --editable ".[passagemath,$*]"
	@touch $@ .venv/has-passagemath
