# Every target does its own set-up. It needs Python 3.11+, and Node 20+ for the extension.

PYTHON ?= python3
BIN := .venv/bin
TOOLS := .venv/.installed
NODE_MODULES := client-vscode/node_modules/.package-lock.json

.PHONY: run test test-python test-editor lint vsix clean

run: vsix
	cd client-vscode && npm run open

test: test-python test-editor

test-python: $(TOOLS)
	$(BIN)/pytest

test-editor: vsix
	cd client-vscode && npm run test:editor

lint: $(TOOLS) $(NODE_MODULES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd client-vscode && npm run lint

vsix: $(TOOLS) $(NODE_MODULES)
	cd client-vscode && PYTHON="$(CURDIR)/$(BIN)/python" npm run package

clean:
	rm -rf .venv build dist *.egg-info client-vscode/node_modules client-vscode/dist \
		client-vscode/bundled client-vscode/ef.vsix

$(TOOLS): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@

$(NODE_MODULES): client-vscode/package-lock.json
	cd client-vscode && npm ci
	touch $@
