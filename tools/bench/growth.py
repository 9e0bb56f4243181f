"""The reference transition against Dynare, a horizon ten times as long, and whole forecasts."""

import functools
import statistics
from collections.abc import Iterator

from toolkit import growth
from tools import dynare
from tools.bench.timing import best_time


def run() -> Iterator[str]:
    economy, paths = dynare.reference()
    ours, _ = best_time(lambda: growth.transition(economy, paths), repeats=20)
    yield f"transition, 36 dates, with both steady states and the labeled result: {1000 * ours:.1f} ms"

    if dynare.installed():
        solution = dynare.solve_here(economy, paths)
        for name, bytecode, repeats in [
            ("bytecode", True, 20),
            ("the paper's algorithm", False, 3),
        ]:
            theirs, seconds = dynare.solve_in_dynare(
                economy, paths, bytecode=bytecode, repeats=repeats
            )
            gap = (theirs - solution).abs().max(axis=None, skipna=False)
            assert gap < 1e-8
            yield (
                f"Dynare, {name}, the transition solver alone: {1000 * seconds:.0f} ms; "
                f"the toolkit is {seconds / ours:.1f}x faster, and differs by {gap:.0e}"
            )
    else:
        yield "Dynare skipped: it needs octave-cli and Debian's dynare"

    _, long_paths = dynare.reference(360)
    long, _ = best_time(lambda: growth.transition(economy, long_paths))
    yield f"360 dates: {1000 * long:.0f} ms, or {long / ours:.1f} times as long"

    names = ("Canada", "France", "USA", "Japan", "India", "Nigeria", "Brazil")
    times = [best_time(functools.partial(growth.forecast, name), repeats=3)[0] for name in names]
    yield (
        f"calibrated forecast, {len(names)} countries: median {1000 * statistics.median(times):.0f} ms, "
        f"slowest {1000 * max(times):.0f} ms"
    )
