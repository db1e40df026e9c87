"""Print, as pip constraints, the lowest release that pyproject.toml allows of each dependency.

That is the lowest one with a wheel for this Python, in the index that pip is set up to use.
"""

import re
import subprocess
import sys
import tomllib
from pathlib import Path


def floors(pyproject: Path) -> dict[str, str]:
    """Of what users install: the dependencies, and every extra but `test`."""
    project = tomllib.loads(pyproject.read_text("utf-8"))["project"]
    extras = [each for name, each in project["optional-dependencies"].items() if name != "test"]
    found = {}
    for requirement in (line for lines in [project["dependencies"], *extras] for line in lines):
        match = re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", requirement)
        if match is None:
            sys.exit(f"{pyproject}: {requirement} has no lowest version")
        found[match[1]] = match[2]
    return found


def lowest_release(name: str, floor: str) -> str:
    command = [sys.executable, "-m", "pip", "index", "versions", "--only-binary=:all:", name]
    if "dev" in floor:  # PySAT has no other releases.
        command.append("--pre")
    listing = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    releases = listing.partition("Available versions: ")[2].splitlines()[0].split(", ")
    return min((each for each in releases if _numbers(each) >= _numbers(floor)), key=_numbers)


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)]


if __name__ == "__main__":
    for name, floor in floors(Path(__file__).parent.parent / "pyproject.toml").items():
        print(f"{name}=={lowest_release(name, floor)}")
