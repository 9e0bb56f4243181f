"""Ages, years, quarters, sexes and column names, as people write them. None means "not one"."""

import contextlib
import datetime
import functools
import math
import numbers
import re
import unicodedata
from typing import Any, NamedTuple

import pandas as pd

TOTAL = "total"
OLDEST = 130
TOTALS = {"total", "totals", "all", "all ages", "all persons", "both", "both sexes", "t"}
SEXES = dict.fromkeys(["male", "males", "men", "man", "m"], "male")
SEXES |= dict.fromkeys(["female", "females", "women", "woman", "f"], "female")
SEXES |= dict.fromkeys(TOTALS, TOTAL)
ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
DAY_AND_MONTH = re.compile(r"(\d\d?)[./-](\d\d?)[./-](\d{4})(?: [\d:]+(?: [ap]m)?)?")
FOOTNOTE_MARK = re.compile(r"(?<=.) ?(?:[*†‡]+|\([a-z]\)|\[\w\])$")
MONTH_NAMES = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%b %Y", "%B %Y", "%Y %b")


class Ages(NamedTuple):
    """An age group. `last` is infinite for "85+", and None where only one number was written."""

    first: int
    last: float | None


def text(cell: Any) -> str:
    """The cell in lower case, with plain spaces and dashes."""
    if cell is None:
        return ""
    if isinstance(cell, numbers.Real) and not isinstance(cell, bool) and float(cell).is_integer():
        return str(int(float(cell)))
    return _tidy(str(cell))


@functools.lru_cache(maxsize=4096)
def _tidy(cell: str) -> str:
    cell = re.sub(
        r"(?<=[(\[ x×])10\^?([³⁴-⁹]|(?<=\^)[3-9])",
        lambda m: f" {10 ** unicodedata.digit(m[1])}",
        cell,
    )
    # Other raised digits mark footnotes. Normalized first, 12² would become 122.
    cell = unicodedata.normalize("NFKC", re.sub("[\u200b\ufeff⁰¹²³⁴-⁹⁽⁾]", "", cell))
    return " ".join(re.sub("[\u2010-\u2015\u2212]", "-", cell).casefold().split())


def unmarked(cell: Any) -> str:
    """`text` without a closing footnote mark, as in "85+*", "1980Q1 (p)" or "120 [2]"."""
    label = text(cell)
    return FOOTNOTE_MARK.sub("", label) if label.endswith(("*", "†", "‡", ")", "]")) else label


def _whole(cell: Any) -> str:
    """`text`, with a whole number in a spreadsheet's scientific format written out."""
    label = unmarked(cell).lstrip("'")
    return text(float(label)) if re.fullmatch(r"\d(\.\d+)?e\+0\d", label) else label


def words(cell: Any) -> str:
    """The cell without accents or punctuation, for comparing names."""
    letters = (c for c in unicodedata.normalize("NFKD", text(cell)) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters)))


def identifier(cell: Any) -> str:
    """ "Net interest" as "net_interest"."""
    return words(cell).replace(" ", "_")


def split_unit(header: Any) -> tuple[str, str]:
    """ "Population (thousands)" as ("population", "thousands"), and "q(x)" as ("qx", "")."""
    name = re.sub(r"(?<=\w)\(x\)", "x", text(header))
    unit = re.compile(
        r"[(\[]([^)\]]*)[)\]]|(%|‰|\bper ?cent\b|\bper [\d ,.]+$|\bin (?:thousand|million)s$)"
    )
    units = " ".join(a or b for a, b in unit.findall(name))
    return unit.sub("", name).strip(" ,_*"), units


def ages(cell: Any) -> Ages | str | None:
    """ "7", "0-4", "Under 1", "85+" or "85 years and over"; TOTAL for a row of totals."""
    label = _whole(cell)
    if label.partition(" (")[0] in TOTALS:
        return TOTAL
    # The Census Bureau indents with dots, and Eurostat writes Y_LT5, Y5-9 and Y_GE85.
    filler = r"\b(aged?|years?|yrs?|old)\b|^age|_|^\.+(?=[a-z]|\d+[ +-])|^y(?=[_\d])"
    label = re.sub(filler, " ", label).replace(" ", "")
    found = None
    if match := re.fullmatch(r"(\d{1,3})(?:[.,]0+)?", label):
        found = Ages(int(match[1]), None)
    elif match := re.fullmatch(r"(\d{1,3})(?:-|to)(\d{1,3})", label):
        found = Ages(int(match[1]), int(match[2]))
    elif match := re.fullmatch(r"\[(\d{1,3}),(\d{1,3})\)", label):
        found = Ages(int(match[1]), int(match[2]) - 1)
    elif match := re.fullmatch(r"(?:under|lessthan|below|lt|<)(\d{1,3})", label):
        found = Ages(0, int(match[1]) - 1)
    elif match := re.fullmatch(
        r"(\d{1,3})(?:\+|plus|(?:and|or|&)(?:over|older|above|more|up))|(?:>=|≥|ge)(\d{1,3})", label
    ):
        found = Ages(int(match[1] or match[2]), math.inf)
    valid = found and found.first <= OLDEST and (found.last is None or found.last >= found.first)
    return found if valid else None


def year(cell: Any) -> int | None:
    """ "2020", or the first year of "1990-1999". The Human Mortality Database also has "1959+"."""
    if isinstance(cell, datetime.date | pd.Period):
        return int(cell.year)
    match = re.fullmatch(r"([12])[,. ]?(\d{3})(?:[.,]0+|[+-]|-[12]\d{3}|-\d\d-\d\d)?", _whole(cell))
    return int(match[1] + match[2]) if match else None


def sex(cell: Any) -> str | None:
    """ "male", "female" or TOTAL."""
    return SEXES.get(words(cell))


def day(cell: Any, dayfirst: bool | None = None) -> datetime.date | None:
    """A date, or the first day of a quarter. With `dayfirst` unset, either reading of 01/04/1980."""
    if isinstance(cell, datetime.date | pd.Period):
        return datetime.date(cell.year, cell.month, cell.day)
    label = unmarked(cell)
    if match := re.fullmatch(r"([12]\d{3})(?:[ :/_-]*q ?|: ?0?|[ -](?=i))([1-4]|i{1,3}|iv)", label):
        return datetime.date(int(match[1]), 3 * int(ROMAN.get(match[2], match[2])) - 2, 1)
    if match := re.fullmatch(r"(?:q([1-4])|([1-4])q)[ ,:/_-]*([12]\d{3})", label):
        return datetime.date(int(match[3]), 3 * int(match[1] or match[2]) - 2, 1)
    candidates: list[tuple[str, str, str]] = []
    if match := re.fullmatch(
        r"([12]\d{3})[./-](\d\d?)[./-](\d\d?)(?:[ t][\d:.]+(?:z|[+-][\d:]+)?)?", label
    ):
        candidates = [(match[1], match[2], match[3])]
    elif match := re.fullmatch(r"([12]\d{3})[m-](\d\d)", label):
        candidates = [(match[1], match[2], "1")]
    elif match := DAY_AND_MONTH.fullmatch(label):
        readings = {True: (match[3], match[2], match[1]), False: (match[3], match[1], match[2])}
        candidates = list(readings.values()) if dayfirst is None else [readings[dayfirst]]
    for candidate in candidates:
        with contextlib.suppress(ValueError):
            return datetime.date(*map(int, candidate))
    if re.search(r"[a-z]{3}.*\d{4}|\d{4} [a-z]{3}", label) and len(label) < 20:
        for layout in MONTH_NAMES:
            with contextlib.suppress(ValueError):
                return datetime.datetime.strptime(words(label), layout).date()
    return None


def quarter(date: datetime.date) -> int:
    """The quarter of `date`, counted from the year 0."""
    return 4 * date.year + (date.month - 1) // 3


def quarter_name(count: int) -> str:
    """The label of a quarter counted from the year 0, such as "1980Q1"."""
    return f"{count // 4}Q{count % 4 + 1}"
