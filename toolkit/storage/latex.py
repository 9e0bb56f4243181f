"""Results as LaTeX tables that pdfLaTeX compiles with no package."""

import math
import numbers
import re
import unicodedata
from pathlib import Path
from typing import Any

import pandas as pd

from toolkit.storage import tables

ESCAPES = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": "{}`",  # after ? or ! it would turn them upside down
    # At the start of a row these two would be read as options of the line break before it.
    "[": "{[}",
    "*": "{*}",
    "−": "$-$",
    "′": "$'$",
}
# These Greek letters have no command, since they look like Latin ones.
ESCAPES |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
COMMANDS = {
    "αβγδεζηθικλμ": "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu",
    "νξπρστυφχψω": "nu xi pi rho sigma tau upsilon varphi chi psi omega",
    "ϵϑϖϱςϕ": "epsilon vartheta varpi varrho varsigma phi",
    "ΓΔΘΛΞΠΣΥΦΨΩ": "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
    "≥≤≈≠→∞√∑∂∆ℓ": "ge le approx ne to infty surd sum partial Delta ell",
}
ESCAPES |= {
    symbol: f"$\\{name}$"
    for symbols, names in COMMANDS.items()
    for symbol, name in zip(symbols, names.split(), strict=True)
}
ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot"}
SCRIPTS = {"<sub>": "textsubscript", "<super>": "textsuperscript"}


def write(result: tables.Result, path: Path) -> None:
    r"""A `tabular` to \input. Single numbers go down the page, since it has no room across."""
    table = tables.one_table(result, scalars_in_rows=True)
    head, *body = (
        " & ".join(map(_cell, row)) + r" \\"
        for row in [table.columns, *table.itertuples(index=False)]
    )
    columns = "".join("r" if _is_numeric(column) else "l" for _, column in table.items()) or "l"
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    path.write_text("\n".join([*lines, r"\end{tabular}", ""]), encoding="utf-8")


def _is_numeric(column: pd.Series) -> bool:
    return all(isinstance(value, numbers.Real) for value in column.dropna())


def _cell(value: Any) -> str:
    if tables.is_missing(value):
        return ""
    if isinstance(value, numbers.Integral):
        return str(value).replace("-", "$-$")
    return _number(float(value)) if isinstance(value, numbers.Real) else _text(str(value))


def _number(value: float) -> str:
    """Four significant digits, or all of those before the decimal point."""
    size = abs(value)
    digits, _, power = (f"{size:.0f}" if 1e3 <= size < 1e15 else f"{size:.4g}").partition("e")
    if power:
        digits = rf"${digits}\times10^{{{int(power)}}}$"
    return "$-$" * (value < 0) + (r"$\infty$" if math.isinf(value) else digits)


def _text(text: str) -> str:
    line = unicodedata.normalize("NFC", " ".join(text.split()))
    if raised := re.fullmatch(r"(.*[α-ω])\^(\w+)", line):  # a symbol such as τ^w
        before, above = map(_text, raised.groups())
        return rf"{before}\textsuperscript{{{above}}}"
    escaped = "".join(map(_letter, re.findall(f".[{''.join(ACCENTS)}]?", line)))
    return re.sub("-(?=-)", "-{}", escaped)  # or two hyphens would be set as a dash


def _letter(letter: str) -> str:
    """One character, with any accent that follows it."""
    parts = unicodedata.normalize("NFD", letter)
    base, marks = parts[0], parts[1:]
    # LaTeX knows the accented letters of European languages, but not a symbol such as G with a bar.
    is_european = len(letter) == 1 and letter < "\u0250"
    if base.isalpha() and not is_european and (accent := ACCENTS.get(marks)):
        return f"$\\{accent}{{{ESCAPES.get(base, base).strip('$')}}}$"
    if script := SCRIPTS.get(unicodedata.decomposition(base).partition(" ")[0]):
        return f"\\{script}{{{_text(unicodedata.normalize('NFKC', letter))}}}"
    return "".join(ESCAPES.get(character, character) for character in letter)
