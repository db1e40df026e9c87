"""The settings of the beam search."""

from typing import NamedTuple


class Weights(NamedTuple):
    """Tolls and `tall` count mean item areas. `wide` and `towering` count the item's own area."""

    toll: float
    toll_power: float
    tall: float
    tall_power: float
    wide: float
    wide_power: float
    bulky: float
    towering: float


class Settings(NamedTuple):
    most_items: int = 4096
    first_width: int = 12
    growth: float = 1.5
    passes_per_width: int = 8
    passes_followed: int = 2
    most_words: int = 8_000_000
    most_segments: int = 100
    # The target lies at most this share of the gap below the best plan, at first and in the end.
    first_stride: float = 0.8
    least_stride: float = 0.2
    # Where the weights of the prices start, and the deviations of their logarithms.
    weights: Weights = Weights(0.12, 1.1, 0.06, 0.8, 0.1, 2.0, 0.003, 0.003)
    deviations: Weights = Weights(0.5, 0.2, 0.6, 0.3, 0.7, 0.4, 1.0, 1.5)
    # At each new width: the share of the way to the best weights, and of the deviations that stays.
    learning_rate: float = 0.7
    settling: float = 0.93
    least_deviation: float = 0.3
    # These add to an item's own `bulky` weight. A share of the premium fades with each pass.
    noise: float = 0.001
    premium: float = 0.007
    forgetting: float = 0.02


SETTINGS = Settings()
