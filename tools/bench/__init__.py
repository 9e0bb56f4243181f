"""Benchmarks. Each module has a `run()` that yields lines of results."""
