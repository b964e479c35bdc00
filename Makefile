# Each target sets up what it needs in .venv (test-sage: in .venv-sage). Only Python and make are assumed.

PYTHON ?= python3
SAGE ?= sage
BIN := .venv/bin

.PHONY: demo test test-sage lint docs bench clean

demo: .venv/has-passagemath
	$(BIN)/dfasy expand "(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)" --terms 1,2 --n0 50

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 2
	$(BIN)/python tests/doctester.py

# Sage's Python is `sage -python` where that exists, as it also sets Sage's variables. Otherwise Sage names it.
# The test tools go in a folder for each version of Python, so that the Sage installation is left as it is.
test-sage:
	@$(SAGE) --version || { echo "Activate Sage's environment, or run: make test-sage SAGE=path/to/sage" >&2; exit 1; }
	@set -e; \
	if $(SAGE) -python -c pass >/dev/null 2>&1; then \
		sage_python() { $(SAGE) -python "$$@"; }; \
	else \
		python=$$($(SAGE) -c 'import sys; print(sys.executable)' | tail -n 1); \
		test -x "$$python" || { echo "$(SAGE) did not name its Python." >&2; exit 1; }; \
		export PATH="$$(dirname "$$python"):$$PATH"; \
		sage_python() { "$$python" "$$@"; }; \
	fi; \
	tools="$(CURDIR)/.venv-sage/$$(sage_python -c 'import sys; print(sys.implementation.cache_tag)')"; \
	export PYTHONPATH="$(CURDIR):$$tools$${PYTHONPATH:+:$$PYTHONPATH}"; \
	test -d "$$tools/hypothesis" || sage_python -m pip install --quiet --target "$$tools" hypothesis lark pytest; \
	sage_python -m pytest; \
	sage_python tests/doctester.py

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: .venv/has-docs
	$(BIN)/python -m sphinx --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/html
	@echo "The manual is in build/html/index.html"

# make bench [CORPUS=folder] [ORE_PYTHON=python with ore_algebra] [RELEASE=git revision or folder] [BENCH="more options"]
bench: .venv/has-passagemath
	$(BIN)/python -m benchmarks $(if $(CORPUS),--corpus "$(CORPUS)") $(if $(ORE_PYTHON),--ore-python "$(ORE_PYTHON)") \
		$(if $(RELEASE),--release "$(RELEASE)") $(BENCH)

clean:
	rm -rf .venv .venv-sage build dist *.egg-info

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("passagemath needs Python 3.11 or later: make PYTHON=python3.11 ..." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv; the first time takes a minute or two."
	$(BIN)/python -m pip install --quiet --prefer-binary --editable ".[passagemath,$*]"
	@touch $@ .venv/has-passagemath
