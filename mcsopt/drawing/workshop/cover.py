"""The first page of a job: what to buy and what to take from the rack, by material."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from matplotlib.figure import Figure

from mcsopt.drawing.axes import printable
from mcsopt.drawing.cut_wording import money, piece_text, proof_text
from mcsopt.drawing.wording import counted, left_out_text, with_unit
from mcsopt.drawing.workshop.flow import ROOM, Flow
from mcsopt.drawing.workshop.layout import BORDER
from mcsopt.drawing.workshop.texts import QUIET, TextTable, wrapped
from mcsopt.problem.cutting.offcuts import Offcut
from mcsopt.problem.cutting.result import CutResult

_HEADER = ("", "pieces", "stock", "size", "each", "cost")


def cover_pages(
    results: Mapping[str, CutResult], offcuts: Mapping[str, Sequence[Offcut]], notes: Sequence[str]
) -> Iterator[Figure]:
    """Both mappings are by the title of a material."""
    flow = Flow("What to buy and take from the rack")
    priced = any(result.order.priced for result in results.values())
    rows = {title: _rows(result, priced) for title, result in results.items()}
    header = _HEADER if priced else (*_HEADER[:4], "", "")
    table = TextTable([row for own in rows.values() for row in own], "<><>>>", header)
    for title, result in results.items():
        flow.need(70)
        flow.down(8)
        flow.line(title, 11, bold=True)
        flow.write(table.line(header, BORDER, flow.down(), QUIET))
        for row in rows[title]:
            flow.write(table.line(row, BORDER, flow.down()))
        flow.line(_figures(result, offcuts[title], priced))
        flow.line(proof_text(result))
    flow.down(10)
    flow.line(_total(list(results.values()), priced), 11, bold=True)
    skipped = [row for result in results.values() for row in result.order.parts.skipped]
    for note in [*notes, *([left_out_text(skipped)] if skipped else [])]:
        for line in wrapped(note.split(), " ", ROOM):
            flow.line(line)
    return flow.figures()


def _rows(result: CutResult, priced: bool) -> list[tuple[str, ...]]:
    """Stock with a quantity is on the rack, unless it is still to be paid for."""
    order, rows = result.order, []
    for stock, pieces in zip(order.stock, result.plan.pieces_used, strict=True):
        if pieces:
            buys = stock.quantity is None or (priced and stock.cost > 0)
            size = with_unit(piece_text(order, stock.width, stock.height), order.parts)
            name = "" if stock.id == order.size_text(stock.width, stock.height) else stock.id
            costs = [money(order, stock.cost * n) if priced and buys else "" for n in (1, pieces)]
            rows.append(("buy" if buys else "rack", f"{pieces:,}", printable(name), size, *costs))
    return sorted(rows, key=lambda row: row[0])


def _figures(result: CutResult, offcuts: Sequence[Offcut], priced: bool) -> str:
    order, plan = result.order, result.plan
    figures = [
        f"{counted(len(order), 'part')} in {counted(result.layouts, 'layout')}",
        f"waste {1 - plan.material_used:.1%}",
    ]
    if kept := sum(plan.layouts[offcut.layout].repeats for offcut in offcuts):
        figures[-1] += f", with {counted(kept, 'offcut')} to keep"
    return "; ".join(figures + ([f"cost {money(order, plan.cost)}"] if priced else []))


def _total(results: Sequence[CutResult], priced: bool) -> str:
    pieces = counted(sum(result.sheets for result in results), results[0].order.piece)
    parts, stock = (
        sum(Fraction(area, 10 ** (r.order.decimals * len(r.order.size_names))) for r, area in areas)
        for areas in (
            [(result, result.order.parts.area) for result in results],
            [(result, result.plan.stock_area) for result in results],
        )
    )
    total = f"Total: {pieces}, waste {float(1 - parts / (stock or 1)):.1%}"
    if not priced:
        return total
    finest = max((result.order for result in results), key=lambda order: order.cost_decimals)
    places = finest.cost_decimals
    cost = sum(each.plan.cost * 10 ** (places - each.order.cost_decimals) for each in results)
    return f"{total}, cost {money(finest, cost)}"
