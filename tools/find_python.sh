#!/bin/sh
# Print the path of a Python for which the lock has wheels. The argument is tried first.
# If this machine has none, uv fetches one into .venv-python.
set -eu

served() {
    "$1" -I -c 'import sys
served = (3, 11) <= sys.version_info[:2] <= (3, 13) and sys.implementation.name == "cpython"
print(sys.executable) if served and "t" not in sys.abiflags else sys.exit(1)' 2>/dev/null
}

served "$1" && exit

# No Python helps if the C library is too old for the wheels, so that is said before any download.
case $(getconf GNU_LIBC_VERSION 2>/dev/null || ldd --version 2>&1) in
"glibc 2."[0-9] | "glibc 2.1"[0-9] | "glibc 2.2"[0-7] | musl*)
    echo "Error: the locked packages have wheels only for glibc 2.28 or later, as in RHEL 8 and" \
        "Debian 10, and this machine has $(getconf GNU_LIBC_VERSION 2>/dev/null || echo musl)." \
        "Use a newer node, or a container such as python:3.13-slim." >&2
    exit 1
    ;;
esac

if [ -n "${PYTHON:-}" ]; then
    served "$PYTHON" && exit
    echo "PYTHON=$PYTHON is not Python 3.11 to 3.13, so another is sought." >&2
fi
for python in python3 python3.13 python3.12 python3.11 python .venv-python/cpython-*/bin/python3 \
    "${PYENV_ROOT:-${HOME:-}/.pyenv}"/versions/3.1[123]*/bin/python3; do
    served "$python" && exit
done

# Any recent Python will do to install the locked uv.
locked_uv() {
    python3 -I -m venv --clear .venv-uv &&
        awk '/^[a-z]/ { wanted = /^uv==/ } wanted' requirements.lock >.venv-uv/uv.txt &&
        PIP_USER=0 .venv-uv/bin/python -I -m pip install -q --require-hashes -r .venv-uv/uv.txt
}
if uv=$(command -v uv) || { locked_uv >/dev/null 2>&1 && uv=.venv-uv/bin/uv; }; then
    echo "Found no Python 3.11 to 3.13, so uv fetches one." >&2
    UV_PYTHON_INSTALL_BIN=0 "$uv" python install --quiet --install-dir .venv-python 3.13 >&2 || true
    for python in .venv-python/cpython-*/bin/python3; do served "$python" && exit; done
fi
echo "Error: found no Python 3.11 to 3.13, and could not fetch one. Install Python 3.13, for" \
    "example with your package manager or from python.org, or name one: PYTHON=/path ./run" >&2
exit 1
