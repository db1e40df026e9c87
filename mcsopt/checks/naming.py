"""How the checks name items and places."""

import numpy as np

from mcsopt.problem.plan import Plan
from mcsopt.problem.units import grid_text

_NAMES_SHOWN = 8


def names(plan: Plan, items: list[int]) -> str:
    shown = ", ".join(repr(plan.instance.id_of(item)) for item in items[:_NAMES_SHOWN])
    return shown + (f" and {len(items) - _NAMES_SHOWN:,} more" if len(items) > _NAMES_SHOWN else "")


def along(plan: Plan, value: int | np.integer) -> str:
    return grid_text(value, plan.instance.height_decimals)


def across(plan: Plan, value: int | np.integer) -> str:
    return grid_text(value, plan.instance.width_decimals)
