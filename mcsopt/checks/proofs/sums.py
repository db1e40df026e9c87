"""Keep a weighted sum of literals within a size, at every moment: a sequential weight counter."""

import numpy as np

from mcsopt.checks.proofs.formula import FALSE, TRUE, Formula
from mcsopt.support.arrays import IntArray

# A weight, and for each moment the literal that adds it.
Term = tuple[int, IntArray]


def limit_sum(formula: Formula, groups: list[list[Term]], size: int) -> None:
    """Only the heaviest true term of a group counts, so terms that exclude each other lose nothing.

    After each group, `reached[k, t]` follows if the groups so far weigh `levels[k]` at moment t.
    """
    layers = [_by_weight(formula, group) for group in groups if group]
    if not layers:
        return
    layers.sort(key=lambda layer: layer[-1][0])
    heaviest = [np.max([weight * (term != FALSE) for weight, term in each], 0) for each in layers]
    moments = len(heaviest[0])
    so_far, to_come = np.zeros(moments, np.int64), np.sum(heaviest, 0)
    levels, reached = np.zeros(1, np.int64), np.full((1, moments), TRUE)
    for layer, most in zip(layers, heaviest, strict=True):
        so_far, to_come = so_far + most, to_come - most
        formula.spend(len(levels) * (len(layer) + 1))
        sums = np.add.outer(levels, [0, *(weight for weight, _ in layer)])
        new_levels = np.unique(np.minimum(sums, size + 1))
        formula.spend(len(new_levels) * moments)
        reached = np.vstack([reached, np.full(moments, FALSE)])
        level, before = new_levels[:, None], reached[levels.searchsorted(new_levels)]
        # A level that the rest cannot lift past the size is harmless, and taken as reached.
        harmless = level + to_come <= size
        unchanged = np.where(harmless, TRUE, np.where(level > size, FALSE, before))
        changes = ~harmless & (level > 0) & (level <= np.minimum(so_far, size)) & (most > 0)
        after = formula.new_where(changes, unchanged)
        formula.add(-before[changes], after[changes])
        for weight, term in layer:
            lower, possible = reached[levels.searchsorted(new_levels - weight)], term != FALSE
            formula.add(-term[possible], -lower[:, possible], after[:, possible])
        levels, reached = new_levels, after


def _by_weight(formula: Formula, group: list[Term]) -> list[Term]:
    """A term for each weight, ascending, which follows from any term that is at least as heavy."""
    if len(group) == 1:
        return group
    layer: list[Term] = []
    for weight in sorted({weight for weight, _ in group}, reverse=True):
        causes = [term for own, term in group if own == weight] + [term for _, term in layer[-1:]]
        heavy = formula.new_where((np.array(causes) != FALSE).any(0), FALSE)
        formula.add(-np.array(causes), heavy)
        layer.append((weight, heavy))
    return layer[::-1]
