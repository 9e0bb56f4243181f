"""Run every benchmark, or the named ones: `python -m tools.bench pensions labs`."""

from tools import bench
from tools.named import run_modules

run_modules(bench, helpers=("timing",))
