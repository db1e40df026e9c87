"""What still pictures share: panels for clusters and resources, and the two marked heights."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from numpy.typing import NDArray

from mcsopt.drawing.measures import in_mebibytes, mean_load
from mcsopt.problem.result import Result
from mcsopt.problem.units import Number, column_from_grid, from_grid
from mcsopt.support.arrays import exact_sum

FIGURE_WIDTH = 10
IDLE = "#f1f1f1"
IN_USE = "#5b9bcb"
STEPS = 800
END_LINE: dict[str, Any] = {"color": "#222222", "linewidth": 1.2}
BOUND_LINE: dict[str, Any] = {"color": "#d62728", "linewidth": 1.6, "linestyle": (0, (4, 3))}

_THINNEST_PANEL = 0.25
_RESOURCE_INCHES = 0.7
_LONGEST_TEXT = 40


def number(value: Number) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.12g}"


def panels(figure: Figure, result: Result, *, upright: bool, inches: float) -> list[Axes]:
    """A panel for each cluster, in proportion to its size: columns if upright, else rows."""
    instance = result.instance
    count, sizes = instance.clusters, column_from_grid(instance.capacities, instance.width_decimals)
    shares = (sizes / sizes.max()).clip(_THINNEST_PANEL)
    if upright:
        figure.set_size_inches(min(max(1.5 + inches * shares.sum(), 6.5), 16), 7.5)
        ratios = shares.tolist()
        grid = [*figure.subplots(1, count, sharey=True, squeeze=False, width_ratios=ratios).flat]
    else:
        grid = rows(figure, result, shares.tolist(), min(inches * shares.sum(), 12.7))
    zero = "0" if count <= 8 else ""
    for cluster, (axes, size) in enumerate(zip(grid, sizes.tolist(), strict=True)):
        axes.set_facecolor(IDLE)
        axes.spines[:].set_color("#999999")
        name = f"{instance.words.cluster} {cluster}"
        if upright:
            axes.set_xlim(0, size)
            axes.set_xticks([0, size], [zero, number(size)])
            axes.set_title(name if count <= 12 else str(cluster), fontsize=9)
        else:
            axes.set_ylim(0, size or 1)
            axes.set_yticks([0, size], [zero, number(size)])
            _name_row(axes, f"{name}\nmachines" if instance.rules.resources else name)
        mark_heights(axes, result, upright=upright)
    return grid


def rows(figure: Figure, result: Result, shares: list[float], inches: float) -> list[Axes]:
    """Rows that share these inches and a time axis. Each further resource is drawn below them."""
    instance, resources = result.instance, result.instance.rules.resources
    figure.set_size_inches(FIGURE_WIDTH, 1.3 + inches + _RESOURCE_INCHES * len(resources))
    ratios = shares + [_RESOURCE_INCHES * sum(shares) / inches] * len(resources)
    grid = [*figure.subplots(len(ratios), sharex=True, squeeze=False, height_ratios=ratios).flat]
    for axes, resource in zip(grid[len(shares) :], resources, strict=True):
        total = from_grid(exact_sum(resource.capacities), resource.decimals)
        axes.set(facecolor=IDLE, ylim=(0, total or 1))
        axes.set_yticks([0, total], ["0", number(total)])
        axes.spines[:].set_color("#999999")
        name = f"{resource.name}, MiB" if in_mebibytes(resource) else resource.name
        _name_row(axes, printable(name) + ("\nall clusters" if instance.clusters > 1 else ""))
        draw_load(axes, result, mean_load(result.plan, 1, STEPS, resource)[0])
        mark_heights(axes, result)
    grid[-1].set_xlabel(axis_name(result))
    return grid[: len(shares)]


def draw_load(axes: Axes, result: Result, load: NDArray[np.float64]) -> None:
    edges = np.linspace(0, result.objective, len(load) + 1)
    axes.stairs(load * axes.get_ylim()[1], edges, fill=True, color=IN_USE)
    axes.text(1.008, 0.5, f"{load.mean():.1%}", transform=axes.transAxes, va="center")


def axis_name(result: Result) -> str:
    instance = result.instance
    name = "height" if instance.contiguous else "time"
    return f"{name} ({instance.unit})" if instance.unit else name


def printable(text: str, most: int = _LONGEST_TEXT) -> str:
    """Users' text on one line, and of a length that a picture can hold."""
    shown = text if len(text) <= most else text[:most] + "…"
    return "".join(letter if letter.isprintable() else " " for letter in shown)


def _name_row(axes: Axes, name: str) -> None:
    axes.set_ylabel(name, rotation=0, ha="right", va="center")


def mark_heights(axes: Axes, result: Result, *, upright: bool = False) -> None:
    """Scale the time or height axis, and draw the plan's end and the lower bound across it."""
    line = axes.axhline if upright else axes.axvline
    line(result.objective, zorder=4, **END_LINE)
    line(result.lower_bound, zorder=5, **BOUND_LINE)
    (axes.set_ylim if upright else axes.set_xlim)(0, 1.02 * result.objective or 1)
    axis = axes.yaxis if upright else axes.xaxis
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(float(value))))
    if result.objective >= 10**9 and not upright:
        axes.locator_params("x", nbins=4)
