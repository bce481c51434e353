"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from typing import Literal

from sim.limits import MAGNITUDE

DecimalMark = Literal[".", ","]

_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_MARK = re.compile(r"[-+]?[\d '.,]*\d([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_WIDE_FORMS = {0xFEE0 + ord(sign): sign for sign in "0123456789+-.,"}


def parse_number(text: str, decimal: DecimalMark | None = None) -> float:
    """Return a finite number, or raise ValueError. Without `decimal`, either mark is one."""
    if decimal == "," or not _PLAIN.fullmatch(text):
        plain = text.translate(_WIDE_FORMS).replace("\u2212", "-")
        mark = mark_shown_by(plain) or decimal or ("," if "," in plain else ".")
        plain = re.sub("[ '\u2019" + ("," if mark == "." else ".") + "]", "_", plain)
        plain = plain.replace(",", ".")
        if not (_PLAIN.fullmatch(plain) or _GROUPED.fullmatch(plain)):
            raise ValueError(f"'{text}' is not a number")
    else:
        plain = text
    return bounded(float(plain))


def bounded(number: float) -> float:
    if not abs(number) <= MAGNITUDE:
        raise ValueError(f"{number:g} is beyond the limit of {MAGNITUDE:g}")
    return number


def is_ambiguous(text: str) -> bool:
    """Tell whether a number reads as thousands in one country and as decimals in another."""
    return _THOUSANDS_OR_DECIMALS.fullmatch(text) is not None


def mark_shown_by(text: str) -> DecimalMark | None:
    """Return the decimal mark that a number proves its writer to use, if it does."""
    points, commas = text.count("."), text.count(",")
    if not points + commas or is_ambiguous(text) or not _WITH_MARK.fullmatch(text):
        return None
    if points and commas:
        return "." if text.rindex(".") > text.rindex(",") else ","
    return "." if points == 1 or commas > 1 else ","


def mark_shown_by_all(texts: Iterable[str]) -> DecimalMark | None:
    marks = {mark for text in texts if (mark := mark_shown_by(text))}
    return marks.pop() if len(marks) == 1 else None
