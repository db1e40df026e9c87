import ezdxf
import numpy as np
import pytest
from cut_lists import random_cut_list
from samples import on_sheets_of

import mcsopt


def read_back(result, tmp_path):
    mcsopt.save(result, tmp_path / "plan.dxf")
    document = ezdxf.readfile(tmp_path / "plan.dxf")
    assert not document.audit().has_errors
    return document


def boxes(document, layer):
    outlines = document.modelspace().query(f'*[layer=="{layer}"]')
    assert all(outline.closed and len(outline) == 4 for outline in outlines)
    corners = np.array([outline.get_points("xy") for outline in outlines])
    return np.hstack([corners.min(1), corners.max(1)])


def test_parts_lie_on_their_sheets_as_planned(tmp_path):
    instance = random_cut_list(
        np.random.default_rng(0), 30, rotate=True, guillotine=False, spacing=0.25, unit="in"
    )
    result = on_sheets_of(mcsopt.solve(instance, time_limit=0), 200.5)
    plan, document = result.plan, read_back(result, tmp_path)
    parts, stock = boxes(document, "PARTS"), boxes(document, "STOCK")
    assert document.units == ezdxf.units.IN
    assert len(stock) == instance.clusters > 1
    assert (stock[1:, 0] > stock[:-1, 2]).all()
    assert np.allclose(stock[:, 2] - stock[:, 0], instance.capacities / 100)
    assert (stock[:, 3] == 200.5).all()
    assert np.allclose(parts[:, :2] - stock[plan.strip, :2], np.stack([plan.x, plan.y], 1))
    assert np.allclose(parts[:, 2:] - parts[:, :2], np.stack([plan.widths, plan.heights], 1) / 100)
    labels = document.modelspace().query('TEXT[layer=="LABELS"]')
    centres = [label.dxf.align_point.xyz[:2] for label in labels]
    assert np.allclose(centres, (parts[:, :2] + parts[:, 2:]) / 2)


def test_ids_stay_text(tmp_path):
    written = {
        "Tür 門 50%": "Tür 門 50%",
        "a\n0\nEOF": "a 0 EOF",
        "x^J^": "x^ J^ ",
        "%%d": "%%%%%%d",
        r"C:\U+0041\P": r"C:\U+005CU+0041\P",
        "y" * 5000: "y" * 249 + "…",
    }
    result = mcsopt.pack([1] * 6, [2] * 6, width=3, ids=list(written), time_limit=0)
    labels = read_back(result, tmp_path).modelspace().query("TEXT")
    assert [label.dxf.text for label in labels] == list(written.values())


@pytest.mark.parametrize("count", [0, 1])
def test_an_unknown_unit_is_taken_as_millimetres_with_a_note(count, tmp_path, caplog):
    document = read_back(mcsopt.pack([1] * count, [2] * count, width=3), tmp_path)
    assert document.units == ezdxf.units.MM
    assert "--width 48in" in caplog.text
