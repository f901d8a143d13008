# Each target sets up what it needs: system libraries, .venv and the packages in it.
BIN := .venv/bin
LIBRARIES := libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1 \
	libegl1 libosmesa6 libgl1-mesa-dri
TEST_TOOLS := calculix-ccx xvfb xauth xdotool chromium poppler-utils
WINE := wine wine64 binutils-mingw-w64-x86-64 xvfb xauth libgl1-mesa-dri
LOWEST_VENV ?= .venv-lowest
export WINDOWS_VENV ?= .venv-windows

.PHONY: demo install test test-heavy test-lowest test-windows lint libraries test-tools
.NOTPARALLEL:

demo: install .venv/has-kernels
	$(BIN)/fea run keyed-shaft-42

install: libraries .venv/has-fea

test: test-tools .venv/has-dev
	$(BIN)/pytest -n 2 --dist loadfile

test-heavy: test-tools .venv/has-dev
	$(BIN)/pytest -m heavy

# The quick tests on the lowest allowed version of each dependency. It needs Python 3.11, the lowest too.
test-lowest: test-tools $(LOWEST_VENV)/has-lowest
	NUMBA_CACHE_DIR=$(abspath $(LOWEST_VENV))/numba-cache $(LOWEST_VENV)/bin/pytest -n 2 --dist loadfile

# The quick tests in Windows' own Python, under Wine. The virtual screen gives it OpenGL.
test-windows: $(WINDOWS_VENV)/has-dev
	xvfb-run -a scripts/windows-python.sh -m pytest -n 2 --dist loadfile

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

libraries:
	@sh scripts/system-packages.sh $(LIBRARIES)

test-tools:
	@sh scripts/system-packages.sh $(LIBRARIES) $(TEST_TOOLS)

.venv/has-fea: pyproject.toml constraints.txt
	@sh scripts/python-packages.sh .venv cluster
	@touch $@

.venv/has-kernels: .venv/has-fea
	@$(BIN)/python -m fea.precompile
	@touch $@

.venv/has-dev: pyproject.toml constraints.txt
	@sh scripts/python-packages.sh .venv cluster,dev
	@touch $@ .venv/has-fea

$(LOWEST_VENV)/has-lowest: pyproject.toml scripts/lowest-versions.py
	@PYTHON=$${PYTHON:-python3.11} sh scripts/python-packages.sh $(LOWEST_VENV) cluster,dev lowest
	@touch $@

$(WINDOWS_VENV)/has-dev: pyproject.toml constraints.txt
	@sh scripts/system-packages.sh $(WINE)
	scripts/windows-python.sh -m pip install --quiet --only-binary :all: --constraint constraints.txt --editable ".[cluster,dev]"
	@touch $@
