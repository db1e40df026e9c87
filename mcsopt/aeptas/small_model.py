"""LP_small for a rounded instance and a set of boxes."""

from collections import Counter
from collections.abc import Sequence

from mcsopt.aeptas.stages import Rounded
from mcsopt.models import LPSmall


def small_model(rounded: Rounded, boxes: Sequence[tuple[int, int]], narrow_area: int) -> LPSmall:
    """LP_small for (width, layers) boxes. Boxes of one width count as one."""
    pooled: Counter[int] = Counter()
    for width, layers in boxes:
        pooled[width] += layers * rounded.precision.layer_height
    groups = rounded.groups
    return LPSmall(
        list(zip(groups.widths, groups.heights, strict=True)),
        sorted(pooled.items()),
        rounded.instance.capacity,
        narrow_area=narrow_area,
        extra_limit=rounded.precision.extra_height,
        counts=groups.sizes,
    )
