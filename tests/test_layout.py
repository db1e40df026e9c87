"""The shape of the tree. import-linter holds the layers; see pyproject.toml."""

from collections import Counter

import grimp
import networkx
from commands import ROOT


def test_folders_stay_small():
    counts = Counter(path.parent for path in (ROOT / "mcsopt").rglob("*.py"))
    assert counts[ROOT / "mcsopt"] <= 5
    assert [folder.name for folder, count in counts.items() if count > 12] == []


def test_no_imports_run_in_a_cycle():
    found = grimp.build_graph("mcsopt", cache_dir=None)
    graph = networkx.DiGraph(
        (module, imported)
        for module in found.modules
        for imported in found.find_modules_directly_imported_by(module)
    )
    assert next(networkx.simple_cycles(graph), None) is None
