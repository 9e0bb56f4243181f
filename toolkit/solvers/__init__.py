"""Numerical methods that know no economics."""

from toolkit.solvers.roots import all_roots, bisection

__all__ = ["all_roots", "bisection"]
