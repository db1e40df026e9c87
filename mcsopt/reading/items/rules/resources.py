"""The demands and amounts of further resources. With units, they count in MiB."""

import math
from fractions import Fraction

import numpy as np

from mcsopt.problem.limits import MAX_DECIMALS
from mcsopt.problem.units import grid_text
from mcsopt.reading.columns.names import unit_of
from mcsopt.reading.hints import RESOURCE, Amount, Amounts, as_list
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.numbers import Exact, parse_number
from mcsopt.reading.table import shown
from mcsopt.reading.units.memory import UNIT_MEBIBYTES, parse_memory
from mcsopt.support.errors import InputError

Resources = dict[str, tuple[Exact, list[Amount]]]


def read_resources(reader: Reader) -> Resources:
    """For each resource, the demand of each row and the amounts of the clusters."""
    resources = reader.hints.resources or {}
    return {name: _resource(reader, name, amounts) for name, amounts in resources.items()}


def amounts_of(name: str, amounts: Amounts) -> list[Amount]:
    """For a resource that is read already, and so counts in MiB or in the unit of its name."""
    unit = UNIT_MEBIBYTES.get(unit_of(name)) or Fraction(1)
    return [_amount(amount, name, unit, Fraction(1)) for amount in as_list(amounts)]


def _resource(reader: Reader, name: str, amounts: Amounts) -> tuple[Exact, list[Amount]]:
    table, role = reader.table, RESOURCE + name
    in_name = UNIT_MEBIBYTES.get(unit_of(name))  # The plan's column mem_gb stays in GB.
    unit = in_name or Fraction(1)
    in_header = UNIT_MEBIBYTES.get(unit_of(table.name_of(role)))
    bare_scale, with_unit = (in_header or unit) / unit, set()

    def demand(text: str) -> Fraction:
        if (mebibytes := parse_memory(text, reader.number)) is None:
            return reader.number(text)
        with_unit.add(text)
        return math.ceil(mebibytes) / unit

    demands = reader.numbers(role, demand, blank=("",))
    bare = ~demands.is_zero()
    if with_unit:
        bare &= np.array([text not in with_unit for text in reader.cells.columns[role].tolist()])
    demands.whole[bare], demands.nanos[bare] = demands.of_rows(bare).times(bare_scale)

    listed = as_list(amounts)
    offered = [_amount(amount, name, unit, bare_scale) for amount in listed]
    typed_unit = any(str(amount)[-1:].isalpha() for amount in listed)
    if not in_name and (with_unit or typed_unit or bare_scale != 1):
        table.notes.append(f"{name} is in MiB")
        if bare.any() and not in_header and not table.known:
            example = shown(reader.cells.columns[role][bare.argmax()])
            table.warnings.append(f"{name}: a number without a unit, such as {example}, is in MiB")
    return demands, offered


def _amount(amount: Amount, name: str, unit: Fraction, bare_scale: Fraction) -> Amount:
    if not isinstance(amount, str) and bare_scale == 1:
        return amount
    text = str(amount).strip()
    try:
        mebibytes = parse_memory(text, parse_number)
        value = parse_number(text) * bare_scale if mebibytes is None else int(mebibytes) / unit
    except ValueError:
        raise InputError(f"{name}: {shown(text)} is not an amount like 8 or 512G") from None
    return grid_text(int(value * 10**MAX_DECIMALS), MAX_DECIMALS)
