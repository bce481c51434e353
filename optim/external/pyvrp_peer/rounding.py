"""From real figures to PyVRP's whole numbers."""

import math


def scale(largest: float, about: float) -> float:
    """A power of ten keeps round figures exact, so a vehicle can be filled to the brim."""
    return 10.0 ** math.ceil(math.log10(about / largest))


def up(value: float) -> int:
    return math.ceil(value - 1e-6)


def down(value: float) -> int:
    return math.floor(value + 1e-6)
