"""Quantities, and sizes with units, in Python."""

import numpy as np
import pytest

import mcsopt
from mcsopt import Instance
from mcsopt.problem.units import column_from_grid


def widths_of(instance):
    return column_from_grid(instance.widths, instance.width_decimals).tolist()


@pytest.mark.parametrize(
    ("widths", "keywords", "unit", "expected"),
    [
        (["1.2 m", "30cm"], {"width": "2000mm"}, "mm", [1200, 300]),
        (np.array(["1.2 m", "30cm"]), {"width": 2000, "unit": "mm"}, "mm", [1200, 300]),
        (iter(['11 13/32"', '2"']), {"width": 48}, "in", [11.40625, 2]),
        (["11 13/32", 2], {"width": "48in"}, "in", [11.40625, 2]),
        ([3, "1 m"], {"width": "2m", "unit": "cm"}, "cm", [3, 100]),
    ],
)
def test_sizes_come_out_in_the_unit_of_the_plan(widths, keywords, unit, expected):
    heights = ["1 in"] * 2 if unit == "in" else ["1 cm"] * 2
    instance = Instance.of_rectangles(widths, heights, **keywords)
    assert (instance.unit, widths_of(instance)) == (unit, expected)
    assert instance.fractions == (unit == "in")


def test_the_kerf_and_the_margin_have_units():
    result = mcsopt.pack([48] * 2, [10] * 2, width="50in", kerf="1/8", margin="25.4mm")
    assert result.objective == 22.125


@pytest.mark.parametrize(
    ("widths", "keywords", "words"),
    [
        (["1m", "3in"], {"width": 90}, "in m and in"),
        (["1m", 3], {"width": "2000mm"}, r"width\[1\]: has no unit"),
        ([1, 1], {"width": 9, "kerf": "3mm"}, "spacing is in mm"),
        ([1, 1], {"width": 9, "kerf": 1, "spacing": 2}, "another name"),
        ([1, 1], {"width": 9, "quantities": [1, 1.5]}, r"quantities\[1\]"),
        ([1, 1], {"width": 9, "quantities": [1]}, "1 values for 2 rows"),
    ],
)
def test_what_is_unclear_is_refused(widths, keywords, words):
    with pytest.raises(mcsopt.InputError, match=words):
        Instance.of_rectangles(widths, widths, **keywords)


def test_copies_keep_their_id_rule_and_group():
    groups = Instance.of_rectangles(
        [1, 2, 3, 4],
        [5] * 4,
        width=9,
        quantities=[2, 0, 1, 2],
        ids=list("abcd"),
        rotate=[True, True, False, False],
        keep_column={"room": list("pqrs")},
        group_by=["oak", "ash", "oak", "elm"],
    )
    oak = groups["oak"]
    assert list(groups) == ["oak", "elm"]
    assert (widths_of(oak), oak.ids.tolist()) == ([1, 1, 3], ["a", "a", "c"])
    assert oak.rules.turnable.tolist() == [True, True, False]
    assert oak.kept[0][1].tolist() == ["p", "p", "r"]
    assert mcsopt.schedule([2, 3], [1, 1], machines=1, quantities=[2, 1]).objective == 7
