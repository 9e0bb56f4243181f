"""A table's cells as numbers, under the one decimal mark that fits them all."""

import math

from toolkit.read import numerals
from toolkit.read.table import Entry, Table


def settle_decimal_mark(table: Table, entries: list[Entry]) -> str:
    """The table's decimal mark. The first call decides it, so pass every entry that you will use."""
    table.decimal = table.decimal or _decimal_mark(table, entries)
    return table.decimal


def values(table: Table, entries: list[Entry]) -> list[float]:
    """The value of each entry, NaN where it is blank."""
    decimal = settle_decimal_mark(table, entries)
    found = []
    for entry in entries:
        value = math.nan if numerals.is_blank(entry.cell) else numerals.parse(entry.cell, decimal)
        if value is None:
            problem = f"{entry.cell!r} is not a number"
            if numerals.is_number(entry.cell):
                problem += f" if the decimal mark is {decimal!r}, as elsewhere. Correct it, or set decimal="
            raise table.error(entry.row, entry.column, problem + ".")
        found.append(value)
    return found


def rates(table: Table, entries: list[Entry], scale: float | None) -> list[float]:
    """`values` as fractions. A % in the cell outranks `scale`, which outranks the header's unit."""
    return [
        value
        if numerals.has_own_scale(e.cell)
        else value * (scale or numerals.rate_scale(e.unit) or 1)
        for e, value in zip(entries, values(table, entries), strict=True)
    ]


def _decimal_mark(table: Table, entries: list[Entry]) -> str:
    doubtful = None
    for entry in entries:
        point, comma = numerals.parse(entry.cell, "."), numerals.parse(entry.cell, ",")
        if (point is None) != (comma is None):
            return "," if point is None else "."
        # Whoever writes 1.234 for 1234 also has a decimal comma, and so does not separate with one.
        if point != comma and ("," in entry.cell or table.separator not in (",", " ")):
            doubtful = doubtful or (entry, point, comma)
    if doubtful is None:
        return "."
    # A figure that we do not need may still show the file's convention.
    others = (cell for row in table.rows[table.top + 1 :] for cell in row if isinstance(cell, str))
    for cell in others:
        point, comma = numerals.parse(cell, "."), numerals.parse(cell, ",")
        if (point is None) != (comma is None) and cell.strip()[-1].isdigit():
            return "," if point is None else "."
    entry, point, comma = doubtful
    problem = f"{entry.cell!r} could be {point:g} or {comma:g}. Say decimal='.' or decimal=','."
    raise table.error(entry.row, entry.column, problem)
