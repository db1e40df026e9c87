"""A result in plain words, for people who have not read the manual."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from html import escape

from mcsopt.checks.bound import certified_bound
from mcsopt.checks.count import check_too_few
from mcsopt.drawing.measures import share_used
from mcsopt.problem.instance import Instance, Skipped
from mcsopt.problem.result import Bound, Result, readable, relative_gap
from mcsopt.problem.rule_table import GUILLOTINE, LIMITS, MARGIN, RESOURCES, ROTATE, SPACING
from mcsopt.problem.rules import Rules
from mcsopt.problem.units import exact_decimal
from mcsopt.problem.words import TIME_UNITS
from mcsopt.support.errors import VerificationError

TURNED = "↻"
_FINEST_FRACTION = 128
_MAX_REASONS, _MAX_ROWS_LISTED = 5, 10_000

_JOB_ARGUMENTS = {
    "area": "the total work does not fit into less",
    "longest": "the longest job alone takes that long",
    "wide": "jobs that need over half of a cluster must run one after another",
    "configuration": "only certain sets of jobs fit on a cluster at the same time",
    "time-axis": "only certain jobs can run side by side, and only so many one after another",
    "chain": "{chain}",
    "resource": "the jobs that compete for {resource} do not fit into less",
    "all-resources": "only certain sets of jobs fit on a cluster together, counting every resource",
    "antichains": "only jobs that fit together, and do not wait for each other, can run at once",
    "refutation": "every earlier end leads to a contradiction, which was replayed step by step",
    "stock": "the jobs cannot be shared among the clusters in less",
}
_RECTANGLE_ARGUMENTS = {
    "area": "the area of the items does not fit into less",
    "longest": "the tallest item alone needs that much",
    "wide": "items that take over half of the width must lie one above another",
    "configuration": "only certain sets of items fit side by side",
    "time-axis": "only certain items fit side by side, and only so many one above another",
    "refutation": "every lower plan leads to a contradiction, which was replayed step by step",
    "stock": "cut to any lower height, the strips do not hold all items",
}
CHECKED = "That bound is certified: it was re-checked in exact arithmetic."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def gap_text(gap: float) -> str:
    return f"{max(gap, 0.0001):.2%}"


def stock_name(result: Result) -> str:
    return result.instance.cluster_name


def with_unit(text: str, instance: Instance) -> str:
    unit = "s" if instance.unit == "seconds" else instance.unit
    return f"{text} {unit}" if unit else text


def length_text(instance: Instance, length: int, decimals: int | None = None) -> str:
    """As a fraction such as 11 13/32, if the sizes were typed that way and this is one."""
    decimals = instance.height_decimals if decimals is None else decimals
    whole, part = divmod(Fraction(int(length), 10**decimals), 1)
    if not instance.fractions or not part or _FINEST_FRACTION % part.denominator:
        return readable(length, decimals)
    return f"{whole:,} {part}" if whole else str(part)


def height_text(instance: Instance, height: int) -> str:
    return with_unit(length_text(instance, height), instance)


def size_text(instance: Instance, width: int, height: int) -> str:
    across = length_text(instance, width, instance.width_decimals)
    return f"{across} × {length_text(instance, height)}"


def stock_text(result: Result, width: int) -> str:
    """The size of a sheet, or of a strip as far as it is used."""
    instance = result.instance
    if (height := instance.rules.sheet_height) is None:
        return size_text(instance, width, max(result.plan.height, 1))
    return f"{readable(width, instance.width_decimals)} × {readable(*exact_decimal(height))}"


def headline(result: Result) -> str:
    instance = result.instance
    items = counted(len(instance), instance.words.item)
    text = f"{items} on {counted(instance.clusters, stock_name(result))}"
    if result.sheet_top and instance.equal_clusters:
        text += " of " + with_unit(stock_text(result, instance.capacity), instance)
    if deadline := instance.rules.deadline:
        text += " by the deadline of " + with_unit(readable(*exact_decimal(deadline)), instance)
    return text


def quality_text(result: Result) -> str:
    if result.instance.limit is None:
        gap = gap_text(result.gap)
        return "optimal" if result.status == "optimal" else f"within {gap} of optimal"
    least = result.fewest_possible
    return (
        "the fewest possible" if least == result.instance.clusters else f"at least {least:,} needed"
    )


def rules_in_force(instance: Instance) -> list[str]:
    rules, names = instance.rules, ", ".join(each.name for each in instance.rules.resources)
    phrases = {
        ROTATE: f"items may turn ({TURNED})",
        GUILLOTINE: "edge-to-edge cuts",
        SPACING: f"spacing {height_text(instance, rules.spacing)}",
        MARGIN: f"margin {height_text(instance, rules.margin)}",
        RESOURCES: f"limits on {names}",
    }
    return [phrases.get(rule, rule.words) for rule in rules.in_force if rule not in LIMITS]


def summary_html(result: Result) -> str:
    instance = result.instance
    if instance.limit is not None:
        name, (least, proof) = instance.cluster_name, _proof_of_count(result)
        figures = {f"{name}s": f"{instance.clusters:,}", "lower bound": counted(least, name)}
        if not instance.contiguous:
            figures["makespan"] = _end_text(result)
    else:
        proof = _proof_of_gap(result)
        figures = {
            instance.words.objective: _end_text(result),
            "lower bound": height_text(instance, result.bound.value),
            "gap": "0% (optimal)" if result.status == "optimal" else gap_text(result.gap),
        }
    figures["material used" if instance.contiguous else "machines used"] = (
        f"{share_used(result):.1%}"
    )
    notes = [f"Method: {result.method}."]
    if rules := rules_in_force(instance):
        notes.append(f"Rules: {'; '.join(rules)}.")
    return figures_html(figures, proof, notes, instance.skipped)


def figures_html(
    figures: dict[str, str], proof: str, notes: Sequence[str], skipped: Sequence[Skipped]
) -> str:
    pairs = "".join(
        f"<div><dt>{name}</dt><dd>{escape(text)}</dd></div>" for name, text in figures.items()
    )
    small = f"<p><small>{escape(' '.join(notes))}</small></p>"
    return f"<dl>{pairs}</dl><p>{escape(proof)}</p>{small}{left_out_html(skipped)}"


def left_out_text(skipped: Sequence[Skipped]) -> str:
    reasons = Counter(row.reason for row in skipped)
    counts = [f"{reason}: {count:,}" for reason, count in reasons.most_common(_MAX_REASONS)]
    if len(reasons) > _MAX_REASONS:
        counts.append("and others")
    return f"Left out: {counted(len(skipped), 'row')} of the input ({', '.join(counts)})."


def left_out_html(skipped: Sequence[Skipped]) -> str:
    """The reasons, which unfold into the rows."""
    if not skipped:
        return ""
    title = left_out_text(skipped)
    rows = [
        f"row {row}, {name}: {reason}" if name else f"row {row}: {reason}"
        for row, name, reason in skipped[:_MAX_ROWS_LISTED]
    ]
    if len(skipped) > _MAX_ROWS_LISTED:
        rows.append("The saved result lists the others.")
    listed = "".join(f"<li>{escape(row)}</li>" for row in rows)
    return f"<details><summary><small>{escape(title)}</small></summary><ul>{listed}</ul></details>"


def _end_text(result: Result) -> str:
    """Many seconds are also given in a unit that people can picture."""
    text = height_text(result.instance, result.plan.height)
    for unit in ("days", "hours"):
        if result.instance.unit == "seconds" and result.objective >= 2 * TIME_UNITS[unit]:
            return f"{text} ({result.objective / TIME_UNITS[unit]:,.1f} {unit})"
    return text


def _proof_of_gap(result: Result) -> str:
    instance, height = result.instance, result.plan.height
    if not len(instance):
        return "There is nothing to place."
    try:
        proved = certified_bound(instance, result.bound)
    except VerificationError as error:
        return f"Nothing proves this gap: {error}."

    def claim(bound: Bound) -> tuple[str, str]:
        gap = gap_text(relative_gap(height, bound.value))
        quality = "optimal" if bound.value == height else f"within {gap} of the best possible"
        lower = "be lower" if instance.contiguous else "end sooner"
        return quality, f"no plan can {lower} than {height_text(instance, bound.value)}"

    quality, limit = claim(proved)
    proof = f"{quality}: {limit}, {_reason(instance, proved)}. {CHECKED}"
    if proved.value == result.bound.value:
        return f"This plan is {proof}"
    quality, limit = claim(result.bound)
    return (
        f"On a solver's word, this plan is {quality}: its search ({result.bound_source}) found "
        f"that {limit}, but left no certificate. Without trusting it, the plan is {proof}"
    )


def _proof_of_count(result: Result) -> tuple[int, str]:
    """The number of clusters or sheets that is proved necessary, and the sentences that say so."""
    instance, name, least = result.instance, result.instance.cluster_name, result.fewest_possible
    verdict = f"uses the fewest {name}s possible"
    if spare := instance.clusters - least:
        verdict = f"uses at most {counted(spare, name)} more than the fewest possible"
    if result.too_few is None:
        return least, f"This plan {verdict}."
    try:
        check_too_few(instance, result.too_few)
    except VerificationError as error:
        return 1, f"Nothing proves this number: {error}."
    reason = _reason(instance, result.too_few.bound)
    return least, f"This plan {verdict}: every plan needs {least:,} or more, {reason}. {CHECKED}"


def _reason(instance: Instance, bound: Bound) -> str:
    arguments = _RECTANGLE_ARGUMENTS if instance.contiguous else _JOB_ARGUMENTS
    if bound.source not in arguments:
        return f"by the {bound.source} bound"
    resource = bound.certificate.get("resource")
    argument = arguments[bound.source].format(resource=resource, chain=_chain_text(instance.rules))
    return f"because {argument} (the {bound.source} bound)"


def _chain_text(rules: Rules) -> str:
    """Names only what some job does wait for."""
    given = {"release": rules.releases, "fixed start": rules.fixed}
    times = " or ".join(name for name, at in given.items() if at is not None and (at > 0).any())
    if rules.after is None or not len(rules.after.earlier):
        return f"one job must wait for its {times}" if times else _JOB_ARGUMENTS["longest"]
    first = f", and the first for its {times}" if times else ""
    return f"the jobs of one chain must wait for each other{first}"
