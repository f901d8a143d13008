#!/usr/bin/env bash
# Run Windows' Python under Wine, with these arguments. The first call sets it up in $WINDOWS_VENV.
# It needs Debian's wine and binutils-mingw-w64-x86-64, and micromamba to fetch Python itself.
set -euo pipefail
folder=$(realpath -m "${WINDOWS_VENV:-.venv-windows}")
python=$folder/python

export WINEPREFIX=$folder/wine WINEDEBUG=-all
# Wine's own C runtime lacks functions that NumPy calls. The rest would wait for a click: to download .NET
# and a browser, or to debug a crash.
export WINEDLLOVERRIDES='ucrtbase=n,b;mscoree=;mshtml=;winedbg.exe='
export WINEPATH="Z:$python;Z:$python/Library/bin;Z:$python/Scripts"

# Windows' pip reads none of this machine's configuration files, and cannot follow its paths.
while IFS='=' read -r key value; do
    case $key in
    global.index-url) export PIP_INDEX_URL=${PIP_INDEX_URL:-${value//\'/}} ;;
    global.trusted-host) export PIP_TRUSTED_HOST=${PIP_TRUSTED_HOST:-${value//\'/}} ;;
    global.cert) export PIP_CERT=${PIP_CERT:-${value//\'/}} ;;
    esac
done < <(python3 -m pip config list)
unset PIP_CONFIG_FILE PIP_CONSTRAINT PIP_EXTRA_INDEX_URL PIP_FIND_LINKS

# Python under Wine fails at its start if a standard stream is a file, so each is made a pipe.
piped() { { wine "$python/python.exe" "$@" </dev/null 2>&1 >&4 | cat >&2; } 4>&1 | cat; }

set_up() {
    command -v micromamba >/dev/null || { echo "micromamba was not found. Install it, and run this again."; exit 1; }
    micromamba create --yes --quiet --prefix "$python" --platform win-64 --channel conda-forge python=3.11
    # Wine 8 has no ProcessPrng, which modules written in Rust import. RtlGenRandom takes the same arguments.
    printf '%s\n' 'LIBRARY bcryptprimitives' EXPORTS 'ProcessPrng = advapi32.SystemFunction036' >"$folder/prng.def"
    x86_64-w64-mingw32-as /dev/null -o "$folder/prng.o"
    x86_64-w64-mingw32-ld "$folder/prng.o" "$folder/prng.def" --shared --entry 0 -o "$python/bcryptprimitives.dll"
    wine wineboot --init
    wine winecfg -v win10
    piped -m ensurepip
    touch "$folder/has-python"
}

[ -e "$folder/has-python" ] || set_up >&2
piped "$@"
