"""One module per lab, each with its EXERCISES: what `check` compares an answer with."""
