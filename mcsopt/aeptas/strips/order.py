"""A guess for a strip, and the longest path through its left-to-right order."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx

from mcsopt.models.lp_vertical import Block, border_spans


class StripGuess(NamedTuple):
    """The large items in their class's order, then the boxes. `order` lists each block twice."""

    blocks: Sequence[Block]
    order: Sequence[int]


def leftmost_positions(guess: StripGuess, width: int) -> list[int] | None:
    """The least x of each block, or None if the order needs more than the strip's width."""
    spans = border_spans(len(guess.blocks), guess.order)
    borders = nx.path_graph(len(guess.order) + 2, nx.DiGraph)
    borders.add_weighted_edges_from(
        (left, right, block.width) for (left, right), block in zip(spans, guess.blocks, strict=True)
    )
    distance: dict[int, int] = {}
    for border in nx.topological_sort(borders):
        paths = borders.pred[border].items()
        distance[border] = max(
            (distance[before] + edge.get("weight", 0) for before, edge in paths), default=0
        )
    return [distance[left] for left, _ in spans] if max(distance.values()) <= width else None
