"""Run every stress test, or the named ones: `python -m tools.stress pensions growth`."""

from tools import stress
from tools.named import run_modules

run_modules(stress)
