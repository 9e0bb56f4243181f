"""The scorecard as text for a terminal."""

import textwrap

import pandas as pd

from toolkit.replication.cells import misses, summary
from toolkit.replication.papers import citation

WIDTH = 100
MOST_FAILURES = 20
COLUMNS = ["table", "cell", "published", "ours", "gap", "tolerance", "verdict"]


def report(
    paper: str, rows: pd.DataFrame, errata: pd.DataFrame, *, every_figure: bool = False
) -> str:
    """Verdicts by table, the reason for each miss, the errata, and any figure out of tolerance."""
    parts = ["=" * WIDTH + "\n" + textwrap.fill(f"{paper}: {citation(paper)}", WIDTH)]
    if every_figure:
        parts.append(_figures(rows))
    parts.append(summary(rows).to_string())
    if reasons := [_item(f"{miss.figures} ({miss.reason})") for miss in misses(rows).itertuples()]:
        parts.append("\n".join(["Not reproduced:", *reasons]))
    slips = [_item(f"{slip.where}: {slip.problem} {slip.evidence}") for slip in errata.itertuples()]
    parts.append("\n".join(["Errata:", *slips]))
    if len(failed := rows[~rows.holds]):
        parts.append(f"OUT OF TOLERANCE ({len(failed)}):\n{_figures(failed.head(MOST_FAILURES))}")
    return "\n\n".join(parts) + "\n"


def _figures(rows: pd.DataFrame) -> str:
    return str(rows[COLUMNS].to_string(index=False, float_format="{:.5g}".format, na_rep=""))


def _item(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="  - ", subsequent_indent="    ")
