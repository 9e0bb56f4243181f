"""Each paper's published figures beside ours, computed now.

One module per paper. Its `compare()` returns a table made with `cells.cells`, and its `errata()`
lists the paper's slips with the evidence for each.
"""

from toolkit.replication.cells import misses, summary
from toolkit.replication.papers import PAPERS, errata, scorecard

__all__ = ["PAPERS", "errata", "misses", "scorecard", "summary"]
