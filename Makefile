# Every target does its own set-up. It needs Python 3.11+, and Node 20+ for the extension.

# macOS comes with Python 3.9, so the first Python that is new enough is taken. PYTHON=... names one.
NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
CANDIDATES := $(if $(PYTHON),"$(PYTHON)",python3 python3.15 python3.14 python3.13 python3.12 python3.11 python)
# The same in order of version, with those that pyenv keeps off the PATH.
VERSIONS = for python in $(CANDIDATES) "$${PYENV_ROOT:-$$HOME/.pyenv}"/versions/3*/bin/python; do \
	"$$python" -c 'import sys; print(sys.version_info[1], sys.argv[1])' "$$python" 2>/dev/null; done
NEWEST = "$$($(VERSIONS) | sort -n | tail -n 1 | cut -d ' ' -f 2-)"
PIP := -m pip --quiet --disable-pip-version-check

# .venv runs the source as it stands, uncompiled, and build/newest does so on the newest Python.
# build/venv has it installed as a user would.
BIN := .venv/bin
TOOLS := .venv/.installed
NEWEST_BIN := build/newest/bin
NEWEST_TOOLS := build/newest/.installed
BUILT_BIN := build/venv/bin
BUILT := build/venv/.installed
WHEEL := build/wheel/.built
NODE_MODULES := client-vscode/node_modules/.package-lock.json
SOURCES := pyproject.toml setup.py $(shell find efcore server/efserver -type f -not -path '*/__pycache__/*')
PACKAGING := PYTHON="$(CURDIR)/$(BIN)/python" EF_WHEEL="$$(ls "$(CURDIR)"/build/wheel/*.whl)"

# An environment that an old Python made, or that was left half made, is replaced.
define environment
@$(1)/bin/python $(NEW_ENOUGH) 2>/dev/null && test -x $(1)/bin/pip && exit 0; \
for python in $(2); do \
	"$$python" $(NEW_ENOUGH) 2>/dev/null && exec "$$python" -m venv --clear $(1); \
done; \
echo 'Ef needs Python 3.11 or newer, and there is none among: $(CANDIDATES).' >&2; \
echo 'Install one (python.org, or `brew install python`), or name it: make PYTHON=/path/to/python' >&2; \
exit 1
endef

.PHONY: run test test-python test-newest test-compiled test-editor bench bench-python bench-view lint vsix vsix-all clean

run: vsix
	cd client-vscode && npm run open

test: test-newest test-compiled test-editor

test-python: $(TOOLS)
	$(BIN)/pytest -n auto --dist loadgroup

test-newest: $(NEWEST_TOOLS)
	$(NEWEST_BIN)/ef --version
	$(NEWEST_BIN)/pytest -n auto --dist loadgroup -m 'not editor_feature'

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
	$(call environment,.venv,$(CANDIDATES))
	$(BIN)/python $(PIP) install --editable '.[dev]'
	touch $@

$(NEWEST_TOOLS): pyproject.toml
	$(call environment,build/newest,$(NEWEST))
	$(NEWEST_BIN)/python $(PIP) install --editable '.[dev]'
	touch $@

# The wheel is built from the sdist, so nothing stale in the checkout can get into it.
$(WHEEL): $(SOURCES) | $(TOOLS)
	rm -rf build/wheel && mkdir -p build
	$(BIN)/python -m build --quiet --outdir build/wheel . >build/wheel.log 2>&1 || { cat build/wheel.log; false; }
	touch $@

$(BUILT): $(WHEEL)
	$(call environment,build/venv,$(BIN)/python)
	$(BUILT_BIN)/python $(PIP) install --force-reinstall --no-deps build/wheel/*.whl
	$(BUILT_BIN)/python $(PIP) install "$$(ls build/wheel/*.whl)[dev]"
	touch $@

$(NODE_MODULES): client-vscode/package-lock.json
	cd client-vscode && npm ci
	touch $@
