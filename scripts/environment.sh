# Sourced by run and test. Makes .venv on first use, and again when pyproject.toml changes.
# PYTHON picks the interpreter; MCSOPT_VENV picks the folder.
root=$(cd "$(dirname "$0")/.." && pwd)
venv=${MCSOPT_VENV:-$root/.venv}

# install STAMP EXTRAS [PIP_OPTION]
install() {
    if cmp -s "$root/pyproject.toml" "$venv/$1.stamp"; then return; fi
    echo "mcsopt: installing into $venv (once)" >&2
    "${PYTHON:-python3}" -m venv "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check ${3:+"$3"} \
        --editable "$root$2" >&2
    cp "$root/pyproject.toml" "$venv/$1.stamp"
}

# The tests import a small part of what they install, so Python compiles that part on first use.
install_for_tests() {
    unset PYTHONDONTWRITEBYTECODE
    install test "[test]" --no-compile
}
