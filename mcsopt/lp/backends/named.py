"""Solvers by name. Each is imported when first asked for."""

from typing import NamedTuple

import numpy as np

from mcsopt.lp.backends.protocol import Backend, Matrix
from mcsopt.support.errors import BackendError

UNUSABLE = "installed, but it fails"


class BackendInfo(NamedTuple):
    name: str
    available: bool
    note: str


def get_backend(choice: str | Backend) -> Backend:
    """The backend called `highs`, `glop` or `pulp:NAME`, or the caller's own object."""
    if not isinstance(choice, str):
        if not callable(getattr(choice, "solve", None)):
            raise BackendError("a backend needs a method solve(matrix, time_limit, warm)")
        return choice
    family, _, solver = choice.partition(":")
    try:
        if choice.lower() == "highs":
            from mcsopt.lp.backends.highs import HighsBackend

            return HighsBackend()
        if choice.lower() == "glop":
            from mcsopt.lp.backends.glop import GlopBackend

            return GlopBackend()
        if family.lower() == "pulp" and solver:
            from mcsopt.lp.backends.via_pulp import PulpBackend

            return PulpBackend(solver)
    except ImportError as error:
        package = {"highs": "'highspy>=1.16.1'", "glop": "ortools"}.get(family.lower(), "pulp")
        raise BackendError(
            f"backend {choice} does not load ({error}); run: pip install {package}"
        ) from None
    raise BackendError(f"unknown backend {choice!r}; choose highs, glop or pulp:NAME")


def list_backends() -> list[BackendInfo]:
    """Every backend by name. The available ones, which solved a trial LP and MIP, are first."""
    found = [_probe("highs", "HiGHS; the default"), _probe("glop", "OR-Tools; SCIP for MIPs")]
    try:
        from mcsopt.lp.backends.via_pulp import install_hint, solver_names
    except ImportError:
        return [*found, BackendInfo("pulp:NAME", False, "pip install pulp")]
    installed = solver_names(True)
    for name in solver_names(False):
        if name in installed:
            found.append(_probe(f"pulp:{name}", "through PuLP"))
        else:
            found.append(BackendInfo(f"pulp:{name}", False, install_hint(name)))
    return sorted(found, key=lambda info: not info.available)


def _probe(name: str, note: str) -> BackendInfo:
    """The least x with 2x >= 3."""
    try:
        backend = get_backend(name)
    except BackendError as error:
        return BackendInfo(name, False, str(error))
    entries = np.array([0, 1], np.int32), np.zeros(1, np.int32), np.array([2.0])
    for kind, least in ("LP", 1.5), ("MIP", 2):
        sides, integer = (np.array([3.0]), np.array([np.inf])), np.array([kind == "MIP"])
        try:
            point = backend.solve(Matrix(np.ones(1), *entries, *sides, integer), None, None).point
        except BackendError:
            point = None
        if point is None or not np.allclose(point, least):
            return BackendInfo(name, False, f"{UNUSABLE} a trial {kind}")
    return BackendInfo(name, True, note)
