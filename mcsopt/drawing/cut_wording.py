"""A result of `cut` in plain words."""

from mcsopt.drawing.wording import (
    CHECKED,
    counted,
    figures_html,
    gap_text,
    headline,
    height_text,
    length_text,
    rules_in_force,
    size_text,
    summary_html,
    with_unit,
)
from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.result import Result, readable


def piece_text(order: Order, width: int, height: int) -> str:
    """The size of a part, a sheet or a bar."""
    return length_text(order.parts, width) if order.bars else size_text(order.parts, width, height)


def money(order: Order, cost: int) -> str:
    whole, _, cents = readable(cost, order.cost_decimals).partition(".")
    return f"{whole}.{cents:0<2}"


def stock_title(order: Order, row: int) -> str:
    stock = order.stock[row]
    size = with_unit(piece_text(order, stock.width, stock.height), order.parts)
    named_by_size = stock.id == order.size_text(stock.width, stock.height)
    return size if named_by_size else f"{stock.id}, {size}"


def material_text(order: Order) -> str:
    return ", ".join(text for _, text in order.material if text)


def cut_headline(result: CutResult) -> str:
    order = result.order
    text = f"{counted(len(order), 'part')} on {counted(result.sheets, order.piece)}"
    text += f", in {counted(result.layouts, 'layout')}"
    return f"{material_text(order)}: {text}" if material_text(order) else text


def saw_rules(order: Order) -> list[str]:
    rules = [text.replace("spacing", "kerf") for text in rules_in_force(order.parts)]
    if order.max_stages:
        rules.append(f"at most {counted(order.max_stages, 'stage')}")
    if order.first_cut:
        rules.append(f"first cut {order.first_cut}")
    if len(margins := {row.margin for row in order.stock}) == 1 and any(margins):
        rules.append(f"margin {height_text(order.parts, margins.pop())}")
    return rules


def proof_text(result: CutResult) -> str:
    order, bound = result.order, result.bound.value
    best, limit = "uses the least material possible", ""
    if order.priced:
        best, limit = "costs the least possible", f": no plan costs less than {money(order, bound)}"
    elif {row.cost for row in order.stock} == {10**order.cost_decimals}:
        best = f"uses the fewest {order.piece}s possible"
        limit = f": every plan needs {readable(bound, order.cost_decimals)} or more"
    if result.status == "optimal":
        return f"This plan {best}."
    if not bound:
        return "Nothing rules out a plan from the stock that is already paid for."
    return f"This plan is within {gap_text(result.gap)} of the best possible{limit}."


def cut_summary_html(result: CutResult) -> str:
    order, plan = result.order, result.plan
    figures = {f"{order.piece}s": f"{result.sheets:,}", "layouts": f"{result.layouts:,}"}
    if order.priced:
        figures["cost"] = money(order, plan.cost)
    figures["gap"] = "0% (optimal)" if result.status == "optimal" else gap_text(result.gap)
    figures["material used"] = f"{plan.material_used:.1%}"
    used = [f"{n:,} of {stock_title(order, row)}" for row, n in enumerate(plan.pieces_used) if n]
    notes = [f"Stock: {'; '.join(used)}."] if used else []
    if rules := saw_rules(order):
        notes.append(f"Rules: {'; '.join(rules)}.")
    return figures_html(figures, f"{proof_text(result)} {CHECKED}", notes, order.parts.skipped)


def title_and_summary(result: Result | CutResult) -> tuple[str, str]:
    """The first is text, and the second HTML."""
    if isinstance(result, CutResult):
        return cut_headline(result), cut_summary_html(result)
    return headline(result), summary_html(result)
