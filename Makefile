# Every target does its own set-up. It needs Python 3.11+, and Node 20+ for the extension.

PYTHON ?= python3
PIP := -m pip --quiet --disable-pip-version-check

# .venv runs the source as it stands, uncompiled. build/venv has it installed as a user would.
BIN := .venv/bin
TOOLS := .venv/.installed
BUILT_BIN := build/venv/bin
BUILT := build/venv/.installed
WHEEL := build/wheel/.built
NODE_MODULES := client-vscode/node_modules/.package-lock.json
SOURCES := pyproject.toml setup.py $(shell find efcore server/efserver -type f -not -path '*/__pycache__/*')
PACKAGING := PYTHON="$(CURDIR)/$(BIN)/python" EF_WHEEL="$$(ls "$(CURDIR)"/build/wheel/*.whl)"

.PHONY: run test test-python test-compiled test-editor bench bench-python bench-view lint vsix vsix-all clean

run: vsix
	cd client-vscode && npm run open

test: test-python test-compiled test-editor

test-python: $(TOOLS)
	$(BIN)/pytest -n auto --dist loadgroup

test-compiled: $(BUILT)
	$(BUILT_BIN)/ef --version
	$(BUILT_BIN)/pytest -n auto -m 'not installation'

test-editor: vsix
	cd client-vscode && npm run test:unit && npm run test:editor

bench: bench-python bench-view

bench-python: $(BUILT)
	$(BUILT_BIN)/python -I bench $(SUITES)

bench-view: vsix
	cd client-vscode && npm run bench

lint: $(TOOLS) $(NODE_MODULES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd client-vscode && npm run lint

vsix: $(WHEEL) $(NODE_MODULES)
	cd client-vscode && $(PACKAGING) npm run package

# TARGETS="universal darwin-arm64" builds only those.
vsix-all: $(WHEEL) $(NODE_MODULES)
	cd client-vscode && $(PACKAGING) npm run package-all -- $(TARGETS)

clean:
	rm -rf .venv build *.egg-info client-vscode/node_modules client-vscode/dist \
		client-vscode/bundled client-vscode/ef.vsix client-vscode/packages

$(TOOLS): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python $(PIP) install --editable '.[dev]'
	touch $@

# The wheel is built from the sdist, so nothing stale in the checkout can get into it.
$(WHEEL): $(SOURCES) | $(TOOLS)
	rm -rf build/wheel && mkdir -p build
	$(BIN)/python -m build --quiet --outdir build/wheel . >build/wheel.log 2>&1 || { cat build/wheel.log; false; }
	touch $@

$(BUILT): $(WHEEL)
	test -d build/venv || $(PYTHON) -m venv build/venv
	$(BUILT_BIN)/python $(PIP) install --force-reinstall --no-deps build/wheel/*.whl
	$(BUILT_BIN)/python $(PIP) install "$$(ls build/wheel/*.whl)[dev]"
	touch $@

$(NODE_MODULES): client-vscode/package-lock.json
	cd client-vscode && npm ci
	touch $@
