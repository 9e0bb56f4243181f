"""One reform through three lenses: the deficit, generational accounts and welfare.

Both functions read solved paths of the growth model or of the world model. docs/compare.md has the
equations.
"""

from toolkit.compare.budget import generational_accounts
from toolkit.compare.incidence import three_lenses

__all__ = ["generational_accounts", "three_lenses"]
