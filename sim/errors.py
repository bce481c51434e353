"""The error and the warning that users can act on."""

from collections.abc import Iterable
from difflib import get_close_matches

from sim.file_names import escaped


class InputError(ValueError):
    """A file, key or value is wrong. The message says where, why and what would be right."""

    def __str__(self) -> str:
        return escaped(super().__str__())


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest choice, or else lists them all."""
    known = sorted(choices)
    if close := get_close_matches(word.lower(), known, n=1):
        return f"Did you mean '{close[0]}'?"
    return f"Choose from: {', '.join(known)}." if known else "There is none to choose from."


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(
        f"{feature} needs the extra '{extra}'. In dvrplab's folder, run: pip install '.[{extra}]'"
    )


class InputWarning(UserWarning):
    """What was asked for is done, but may not serve. The command prints it as a plain sentence."""
