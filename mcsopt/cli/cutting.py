"""`mcsopt cut`."""

import os
from typing import TYPE_CHECKING, Any, cast

import click

from mcsopt.cli import flags
from mcsopt.cli.console import on_terminal, say, working
from mcsopt.cli.solving import LiveProgress
from mcsopt.reading.hints import Hints

if TYPE_CHECKING:
    from mcsopt.cut_api import CutOptions


@click.command(short_help="Cut parts from sheets or bars at the least cost.")
@click.argument("file")
@click.option(
    "--stock",
    multiple=True,
    metavar="SIZE|FILE",
    help="Sheets as 2440x1220, bars as 6000, or a table of stock. Repeatable.",
)
@click.option("--max-stages", type=int, metavar="K", help="Guillotine cuts in at most K stages.")
@click.option(
    "--first-cut",
    type=click.Choice(["horizontal", "vertical", "rip", "cross"]),
    help="A horizontal cut, or rip, runs along x [either].",
)
@flags.together(flags.outputs, flags.cuts, flags.offcuts, flags.as_json, flags.search)
@click.option("--length-column", metavar="NAME", help="Read the size along x from this column.")
@flags.together(flags.rectangle_columns, flags.reading)
def cut(
    file: str, stock: tuple[str, ...], max_stages: int | None, first_cut: str | None, **options: Any
) -> None:
    """Cut the parts in FILE from the stock, at the least cost.

    FILE is a table with the columns length,width or width,height, or length alone for bars. The
    first size lies along a sheet's first size and its grain. --time-limit is for the whole run.
    """
    from mcsopt.api import solve
    from mcsopt.cli.outputs import Outputs
    from mcsopt.problem.groups import Groups
    from mcsopt.problem.options import Options
    from mcsopt.reading.orders.order import order_of

    wanted, hints = Outputs.take_from(options), Hints.take_from(options)
    options = flags.given(options)
    Options(**options)
    sources = [file, *filter(os.path.exists, stock)]
    wanted.check_paths(*sources)
    orders = order_of(file, hints, list(stock) or None, max_stages, first_cut)
    wanted.check_fit(orders, *sources)
    if on_terminal():
        options["callback"] = LiveProgress("cost")
    with working():
        answer = solve(orders, **cast("CutOptions", options))
    if answer.interrupted:
        say("interrupted; this is the best plan so far")
    wanted.write(answer)
    wanted.print(answer)
    if isinstance(answer, Groups) and answer.unplanned:
        raise KeyboardInterrupt
