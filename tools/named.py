"""Run the modules of a package that are named on the command line, or all of them."""

import importlib
import pkgutil
import sys
from types import ModuleType


def run_modules(package: ModuleType, helpers: tuple[str, ...] = ()) -> None:
    """Print what each module's `run()` yields."""
    known = [
        m.name
        for m in pkgutil.iter_modules(package.__path__)
        if m.name not in ("__main__", *helpers)
    ]
    for name in sys.argv[1:] or known:
        if name not in known:
            sys.exit(f"There is no {name!r}. Choose from {', '.join(known)}.")
        print(f"\n{name}", flush=True)
        for line in importlib.import_module(f"{package.__name__}.{name}").run():
            print(f"  {line}", flush=True)
