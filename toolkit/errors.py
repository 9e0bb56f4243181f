"""The two ways a call can fail."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """An argument is not usable. The message names it and says what is allowed."""


class SolverError(RuntimeError):
    """No solution was found. The message gives the economic reason and what to change."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, suggesting the nearest ones."""
    spelled = {option.casefold(): option for option in known}
    typed = str(name).casefold()
    nearest = difflib.get_close_matches(typed, spelled, n=3, cutoff=0.6)
    nearest += [option for option in spelled if len(typed) > 3 and typed in option][:3]
    if not nearest and len(spelled) <= 20:
        options = ", ".join(map(repr, spelled.values()))
        return InputError(f"Unknown {kind} {name!r}. Choose from {options}.")
    nearest = nearest or difflib.get_close_matches(typed, spelled, n=3, cutoff=0)
    options = " or ".join(repr(spelled[option]) for option in dict.fromkeys(nearest))
    return InputError(f"Unknown {kind} {name!r}. Did you mean {options}?")
