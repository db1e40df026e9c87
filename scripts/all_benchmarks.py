"""Run each command of docs/benchmarks.md, one after the other, and print what it measures.

Usage: python scripts/all_benchmarks.py [DATA_FOLDER] > figures.md
"""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent


def commands() -> list[str]:
    manual = (ROOT / "docs/benchmarks.md").read_text("utf-8")
    return re.findall(r"^python (scripts/.*)$", manual, re.MULTILINE)


def succeeds(command: str, data: Path | None) -> bool:
    print(f"\n## python {command}\n", flush=True)
    words = [
        str(data) if word == "DATA" else word for word in command.split() if data or word != "DATA"
    ]
    began = time.perf_counter()
    status = subprocess.run([sys.executable, *words], cwd=ROOT).returncode
    print(f"\nExit status {status} after {time.perf_counter() - began:.0f} s.", flush=True)
    return status == 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=lambda name: Path(name).resolve(), nargs="?")
    folder = parser.parse_args().data
    subprocess.run([sys.executable, "-m", "mcsopt", "compile"], check=True)
    if failed := [command for command in commands() if not succeeds(command, folder)]:
        sys.exit("\n".join(f"failed: {command}" for command in failed))
