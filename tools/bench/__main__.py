"""Run every benchmark, or the named ones: `python -m tools.bench pensions labs`."""

import importlib
import pkgutil
import sys

from tools import bench

known = [
    m.name for m in pkgutil.iter_modules(bench.__path__) if m.name not in ("__main__", "timing")
]
for name in sys.argv[1:] or known:
    if name not in known:
        sys.exit(f"No benchmark {name!r}. Choose from {', '.join(known)}.")
    print(f"\n{name}", flush=True)
    for line in importlib.import_module(f"tools.bench.{name}").run():
        print(f"  {line}", flush=True)
