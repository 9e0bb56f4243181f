"""Clocks and memory gauges for the benchmarks."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def best_time(work: Callable[[], T], repeats: int = 5) -> tuple[float, T]:
    """The shortest of several runs, in seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def in_fresh_process(code: str) -> tuple[float, float]:
    """Seconds and peak megabytes of `code` in a new interpreter, imports included (Linux)."""
    # The kernel's own high-water mark: getrusage would inherit this process's.
    peak = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    start = time.perf_counter()
    run = subprocess.run(
        [sys.executable, "-"],
        input=code + peak,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        env=os.environ | {"MPLBACKEND": "agg"},
    )
    return time.perf_counter() - start, int(run.stdout.split()[-1]) / 1024
