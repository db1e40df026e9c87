"""Which rows of a cut list are parts, and which way each may lie."""

from enum import IntEnum

import numpy as np

from mcsopt.reading.columns.names import among, key_of, yes_or_no
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.table import shown
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import SizeError

_NO_PART = {
    "hardware": "hardware accessory accessories fitting accessoire quincaillerie zubehör beschlag",
    "edging": """edging edgeband edgebanding banding bandedechant chant kantenband kante veneer
        placage furnier""",
    "labour": "labour labor",
}
_STOCK = "stock stocksheet stockpanel sheetstock stockbar offcut remnant scrap lager rest chute"
_STOCK_BESIDE_PARTS = "sheet board panel bar bin plate platte panneau"
_PART = "part parts cut piece item cutpiece demand teil"


class Grain(IntEnum):
    NONE, SET, LENGTH, WIDTH, HEIGHT, UNCLEAR = range(6)


_GRAIN_WORDS = {
    Grain.NONE: "none any free either both nograin na keine egal aucun sans libre",
    Grain.SET: "fixed locked lock set grain with withgrain along match",
    Grain.LENGTH: "l length lengthwise lengthways alonglength long längs länge longueur",
    Grain.WIDTH: "w width widthwise alongwidth across cross crosswise quer breite largeur",
    Grain.HEIGHT: "height alongheight vertical v höhe hauteur",
}


def skip_other_rows(reader: Reader) -> None:
    """Pass over the hardware and the stock that a list holds among its parts."""
    cells = reader.cells
    if "kind" not in cells.columns:
        return
    for cause, names in _NO_PART.items():
        cells.skip(_of_kinds(reader, names), cause)
    if (stock := stock_rows(reader)).any() and (cells.kept & ~stock).any():
        cells.skip(stock, "stock")


def stock_rows(reader: Reader) -> BoolArray:
    """A row of the kind "sheet" may be a part of sheet goods, unless others are called parts."""
    beside_parts = _of_kinds(reader, _PART).any()
    return _of_kinds(reader, f"{_STOCK} {_STOCK_BESIDE_PARTS}" if beside_parts else _STOCK)


def grain_of(reader: Reader, sides: tuple[str, ...], strict: bool) -> IntArray:
    """A Grain for each row. If `strict`, it must be clear which of the sides it follows."""
    cells = reader.cells
    if "grain" not in cells.columns:
        return np.zeros(len(cells.rows), np.int64)
    texts = np.where(cells.kept, cells.columns["grain"], "").tolist()
    meaning = {text: _grain(text, sides) for text in dict.fromkeys(texts)}
    unclear = [text for text, grain in meaning.items() if grain == Grain.UNCLEAR]
    if unclear and strict:
        raise SizeError(
            "grain",
            texts.index(unclear[0]),
            f"{shown(unclear[0])} does not say how the grain runs; write yes, no, "
            f"{' or '.join(sides)}, or ignore the column with --grain-column none",
        )
    return np.array([meaning[text] for text in texts], np.int64)


def _grain(text: str, sides: tuple[str, ...]) -> Grain:
    if (answer := yes_or_no(text)) is not None:
        return Grain.SET if answer else Grain.NONE
    if not (key := key_of(text)):
        return Grain.NONE
    if key in ("horizontal", "h"):
        return Grain.SET
    grain = next((each for each, words in _GRAIN_WORDS.items() if among(key, words)), Grain.UNCLEAR)
    names_a_side = grain in (Grain.LENGTH, Grain.WIDTH, Grain.HEIGHT)
    return Grain.UNCLEAR if names_a_side and grain.name.lower() not in sides else grain


def _of_kinds(reader: Reader, names: str) -> BoolArray:
    column = reader.cells.columns["kind"]
    found = np.zeros(len(column), bool)
    for text in set(column.tolist()):
        if among(key_of(text).removeprefix("input"), names):  # MaxCut writes "Input Hardware".
            found |= column == text
    return found
