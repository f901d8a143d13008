#!/bin/sh
# Make a virtual environment if need be, and install the project in it.
#   python-packages.sh FOLDER EXTRAS          the versions in constraints.txt; EXTRAS is such as cluster,dev
#   python-packages.sh FOLDER EXTRAS lowest   the lowest versions that pyproject.toml allows
set -eu
venv=$1 extras=$2 versions=${3:-}

if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
    for python in ${PYTHON:-python3 python3.13 python3.12 python3.11} ""; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
    done
    if [ -z "$python" ]; then
        echo "Python 3.11 or newer was not found. Install it, or name it: make PYTHON=/path/to/python" >&2
        exit 1
    fi
    if ! "$python" -c 'import ensurepip' 2>/dev/null; then
        sh scripts/system-packages.sh "$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')"
    fi
    "$python" -m venv "$venv"
fi

install() {
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --prefer-binary "$@" --editable ".[$extras]"
}

echo "Installing the Python packages in $venv" >&2
if [ "$versions" = lowest ]; then
    "$venv/bin/python" scripts/lowest-versions.py >"$venv/lowest.txt"
    install --constraint "$venv/lowest.txt"
    exit 0
fi
install --constraint constraints.txt && exit 0
[ -z "${CI:-}" ] || exit 1
echo "The versions in constraints.txt do not install here. Trying the newest that do." >&2
install
