"""Finding a label among a matrix's, though a spreadsheet may have changed its spelling."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from sim.errors import suggestion

_WHOLE = re.compile(r"0*(\d+)(\.00?)?", re.ASCII)  # 1.000 may be a thousand
_MOST_LISTED = 12


def loosely(label: str) -> str:
    """Return what is left of a label without its case, and of a number without spare zeros."""
    whole = _WHOLE.fullmatch(label)
    return whole[1] if whole else unicodedata.normalize("NFC", label).casefold()


class Labels:
    """The same spelling wins. Failing that, a loose one counts if it is the only one."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.spellings = labels
        self._exact: defaultdict[str, list[int]] = defaultdict(list)
        self._loose: defaultdict[str, list[int]] = defaultdict(list)
        for index, label in enumerate(labels):
            if label:
                self._exact[label].append(index)
                self._loose[loosely(label)].append(index)

    def __contains__(self, label: str) -> bool:
        return bool(self._matches(label))

    def index(self, label: str) -> int | None:
        matches = self._matches(label)
        return matches[0] if len(matches) == 1 else None

    def why_not(self, label: str, kind: str = "label") -> str:
        """Finish a sentence about a matrix, for a label that has no index."""
        if matches := self._matches(label):
            first, second = (self.spellings[index] for index in matches[:2])
            if first == second:
                return f"has the {kind} '{first}' twice. Give each place its own."
            return f"has both '{first}' and '{second}'. Spell '{label}' as one of them."
        hint = suggestion(label, self._exact) if len(self._exact) <= _MOST_LISTED else ""
        return f"has no {kind} '{label}'. Correct it, or add the place there. {hint}".strip()

    def _matches(self, label: str) -> list[int]:
        return self._exact.get(label) or self._loose.get(loosely(label), [])
