"""Long runs on random parameters. Each module has a `run(count, seed)` that yields its tally."""
