"""Solvers by name. Each is imported when first asked for."""

from typing import NamedTuple

from mcsopt.lp.backends.protocol import Backend
from mcsopt.support.errors import BackendError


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
    """Every backend by name, the available ones first."""
    found = [_probe("highs", "HiGHS; the default"), _probe("glop", "OR-Tools; SCIP for MIPs")]
    try:
        from mcsopt.lp.backends.via_pulp import install_hint, solver_names
    except ImportError:
        return [*found, BackendInfo("pulp:NAME", False, "pip install pulp")]
    available = solver_names(True)
    for name in solver_names(False):
        note = "through PuLP" if name in available else install_hint(name)
        found.append(BackendInfo(f"pulp:{name}", name in available, note))
    return sorted(found, key=lambda info: not info.available)


def _probe(name: str, note: str) -> BackendInfo:
    try:
        get_backend(name)
    except BackendError as error:
        return BackendInfo(name, False, str(error))
    return BackendInfo(name, True, note)
