"""Run a sweep's tasks: here or on an executor, within memory, and surviving an interrupt."""

import concurrent.futures as futures
import contextlib
import itertools
import os
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from toolkit.errors import InputError

QUIET_SECONDS = 3
MAX_PENDING = 1000
CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass(frozen=True)
class Runner:
    """Where tasks run, and whether to show a progress bar."""

    executor: futures.Executor | None
    progress: bool

    def run(
        self,
        work: Callable[[Any], Any],
        tasks: Iterable[Any],
        count: int,
        keep: Callable[[Any, Any], None],
    ) -> None:
        """Call `keep(task, work(task))` for each task, until all are done or the user interrupts."""
        from tqdm.auto import tqdm  # in a notebook it loads the widgets, which is slow

        finished = 0
        outcomes = self._outcomes(work, iter(tasks))
        bar = tqdm(total=count, desc="sweep", delay=QUIET_SECONDS, disable=not self.progress)
        try:
            with bar, contextlib.closing(outcomes):
                for task, outcome in outcomes:
                    keep(task, outcome)
                    finished += 1
                    bar.update()
        except (KeyboardInterrupt, futures.BrokenExecutor) as stop:
            if not finished:
                raise
            warnings.warn(
                f"The sweep stopped {finished / count:.0%} of the way ({type(stop).__name__}). "
                "The finished points are kept; see `status` for the others.",
                stacklevel=4,
            )

    def _outcomes(
        self, work: Callable[[Any], Any], tasks: Iterator[Any]
    ) -> Generator[tuple[Any, Any], None, None]:
        if self.executor is None:
            yield from ((task, work(task)) for task in tasks)
            return
        pending: dict[futures.Future[Any], Any] = {}
        room = 1  # the first result shows whether the rest will fit in memory
        try:
            while True:
                for task in itertools.islice(tasks, room - len(pending)):
                    pending[self.executor.submit(work, task)] = task
                if not pending:
                    return
                done, _ = futures.wait(pending, return_when=futures.FIRST_COMPLETED)
                # Results before failures, so that a dying worker costs no finished point.
                for future in sorted(done, key=lambda f: f.exception() is not None):
                    yield pending.pop(future), future.result()
                room = MAX_PENDING
        finally:
            for future in pending:
                future.cancel()


def require_memory(points: int, bytes_each: float) -> None:
    """Refuse a grid whose results would not fit."""
    needed, free = points * bytes_each, available_memory()
    if needed > free:
        raise InputError(
            f"A grid of {points:,} points needs at least {needed / 1e9:,.1f} GB, and "
            f"{free / 1e9:.1f} GB is free. Use fewer values, or sweep a function that returns only "
            "the variables you need."
        )


def available_memory() -> float:
    """Free bytes. On Binder and JupyterHub the container's limit is far below the machine's."""
    import psutil  # every lab imports this module, and few of them sweep

    limits = [os.environ.get("MEM_LIMIT", "")]
    for path in CONTAINER_LIMITS:
        with contextlib.suppress(OSError):
            limits.append(Path(path).read_text().strip())
    used = psutil.Process().memory_info().rss
    allowed = [max(int(limit) - used, 0) for limit in limits if limit.isdigit()]
    return float(min([psutil.virtual_memory().available, *allowed]))
