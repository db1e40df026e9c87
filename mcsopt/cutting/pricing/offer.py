"""What a pricer answers."""

from typing import NamedTuple, Protocol

from mcsopt.support.arrays import FloatArray, IntArray

# A pricer offers the best layout for each bin, and for so many kinds the best one around them.
EXTRA_LAYOUTS = 12


class Ceilings(NamedTuple):
    """At these whole prices, no layout for a bin is worth more than its entry of `values`.

    They were found with all sizes divided by `units`, and rounded down.
    """

    prices: IntArray
    values: list[int]
    units: list[int]


class Offer(NamedTuple):
    """Layouts as (bin, tokens of the tree), and ceilings if the pricer proves them."""

    trees: list[tuple[int, list[int]]]
    ceilings: Ceilings | None


class Pricer(Protocol):
    work: float
    """Of one call, in the units of the search."""

    def __call__(self, prices: FloatArray, demands: IntArray, costs: FloatArray) -> Offer:
        """Layouts that are worth more than their bin's entry of `costs`."""
