"""Numbers as files spell them, with either decimal mark."""

import math
import numbers
import re
from typing import Any

from toolkit.read import labels

BLANKS = {
    "",
    ".",
    "..",
    "...",
    "-",
    "--",
    "---",
    ":",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "#n/a",
    "null",
    "none",
}
SCALES = {"%": 1e-2, "‰": 1e-3}
POWERS = {
    "ten": 1,
    "hundred": 2,
    "thousand": 3,
    "mille": 3,
    "million": 6,
    "billion": 9,
    "bn": 9,
    "trillion": 12,
}
# A unit's multiple: "thousands", "100 million", "10,000" or "000s". A bare 100 is an index's base.
MULTIPLE = (
    r"(?:(?:\b(?:tens?|hundreds?|(?<!=)(?<!= )100?|(?:thousands?|1,?000)(?= (?:of )?million)) (?:of )?)?"
    r"(?:thousand|[mb]illion|trillion|\bbn)s?|\bhundreds"
    r"|(?<!\d)1(?:[ ,.']?0){3,}s?|(?<!\d[,.'])\b000(?:[ ,.']?000)*s?)\b"
)
PATTERNS = {
    mark: re.compile(
        rf"(?P<whole>[1-9]\d{{0,2}}(?P<gap>[ '’{other}])(?:\d\d(?P=gap))*\d{{3}}(?:(?P=gap)\d{{3}})*|\d*)"
        rf"(?:[{mark}](?P<fraction>\d*))?(?P<power>e[+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def is_blank(cell: Any) -> bool:
    """Whether the cell is empty, or holds one of the usual signs for "no figure"."""
    return labels.text(cell) in BLANKS


def parse(cell: Any, decimal: str) -> float | None:
    """The cell's value if `decimal` is the decimal mark, or None if it is then no finite number."""
    if isinstance(cell, numbers.Number) and not isinstance(cell, bool | complex):
        return value if math.isfinite(value := float(cell)) else None  # type: ignore[arg-type]
    if not isinstance(cell, str):
        return None
    label = re.sub(r" ?[$€£¥] ?", "", labels.unmarked(cell)).lstrip("'")
    scale = SCALES.get(label[-1:], 1)
    label = label.rstrip("%‰ ")
    negative = label.startswith("-") or (label.startswith("(") and label.endswith(")"))
    label = label[1:-1] if negative and label[0] == "(" else label[label.startswith(("-", "+")) :]
    match = PATTERNS[decimal].fullmatch(label)
    if not match or not (match["whole"] or match["fraction"]):
        return None
    power = int((match["power"] or "e0")[1:6]) + round(math.log10(scale))
    value = float(f"{re.sub('[^0-9]', '', match['whole']) or 0}.{match['fraction'] or 0}e{power}")
    return (-value if negative else value) if math.isfinite(value) else None


def is_number(cell: Any) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def looks_numeric(cell: Any) -> bool:
    """Whether the cell was probably meant as a number, even if it cannot be read as one."""
    return is_number(cell) or labels.text(cell)[:1].isdigit()


def has_own_scale(cell: Any) -> bool:
    """Whether the cell carries a sign such as %, which then overrides its column's unit."""
    return labels.unmarked(cell)[-1:] in SCALES


def rate_scale(unit: str) -> float | None:
    """The factor that turns a rate in `unit` ("%", "per 1,000") into a fraction, if it names one."""
    if match := re.search(rf"per ({MULTIPLE}|(?:100?|hundred|mille)\b)", unit):
        return 1 / _size(match[1])
    if re.search(r"%|per ?cent", unit):
        return 1e-2
    return 1e-3 if "‰" in unit else None


def count_scale(unit: str) -> float | None:
    """The factor that turns a count in `unit` ("thousands") into ones, if it names one."""
    match = re.search(MULTIPLE, unit)
    return _size(match[0]) if match else None


def _size(multiple: str) -> float:
    """The number that "100 million", "tens of thousands" or "000s" stands for."""
    named = sum(POWERS[word] for word in re.findall("|".join(POWERS), multiple))
    return 10.0 ** (named + multiple.count("0"))
