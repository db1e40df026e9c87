"""The paper's ways to spread a plan for one cluster over N.

The plan has a main part (the paper's C1), whose items keep their relative positions, and an
overflow (C2): one row of items, given as a mask, whose coordinates are ignored.

Without a mask, the plan is verified and `split_overflow` finds the row. With one, the main
part's items are trusted not to collide, which keeps the running time linear.
"""

from fractions import Fraction

from numpy.typing import ArrayLike

from mcsopt.partition import two_clusters
from mcsopt.partition.cutting import cut_by_start, cut_with_rows, remainder_case
from mcsopt.partition.source import Source, check_cluster_count
from mcsopt.problem.plan import Plan


def required_precision(clusters: int) -> tuple[Fraction, Fraction]:
    """The epsilon and gamma under which `distribute` keeps its promise."""
    check_cluster_count(clusters)
    if clusters == 2:
        return two_clusters.PRECISION, two_clusters.PRECISION
    return Fraction(int(clusters) // 3, int(clusters)), Fraction(1)


def distribute(plan: Plan, clusters: int, *, overflow: ArrayLike | None = None) -> Plan:
    """Spread the plan over N clusters (Lemma 1). The result is valid whatever the plan's height.

    It is at most 2 * L high for every L >= max(longest item, area / (N * capacity)) such that
    the main part is at most (1 + epsilon) * N * L high, provided that the overflow is at most
    gamma * capacity wide. `required_precision` gives epsilon and gamma.
    """
    source = Source.of(plan, clusters, overflow)
    clusters = source.instance.clusters
    if clusters == 1:
        stacked = cut_by_start(source)
        return plan if overflow is None and plan.height <= stacked.height else stacked
    if clusters == 2:
        return two_clusters.onto_two_clusters(source)
    triples, remainder = divmod(clusters, 3)
    unit = Fraction(source.main_height, clusters + triples)  # The paper's T_A, at most L.
    parts = 2 * triples + (remainder > 0)
    return cut_with_rows(source, parts, 2 * unit, rows_on_last=int(remainder == 1))


def partition_case(plan: Plan, clusters: int, *, overflow: ArrayLike | None = None) -> str:
    """The name of the case that `distribute` takes with the same arguments.

    One of "1", "2:short", "2:light-top", "2:light-bottom", "2:heavy-ends", "3i", "3i+1", "3i+2".
    """
    source = Source.of(plan, clusters, overflow)
    if clusters == 2:
        return two_clusters.choose_case(source)
    return "1" if clusters == 1 else remainder_case(clusters)


def cut_evenly(plan: Plan, clusters: int, *, overflow: ArrayLike | None = None) -> Plan:
    """Cut the plan into N parts (Theorem 5), each at most main part / N + longest item high."""
    return cut_by_start(Source.of(plan, clusters, overflow))
