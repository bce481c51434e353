"""The kinds of number in a stored day. JSON has no infinity, so a null stands for it."""

from typing import Annotated

from pydantic import Field

from sim import limits

Number = Annotated[float, Field(ge=-100 * limits.MAGNITUDE, le=100 * limits.MAGNITUDE)]
Amount = Annotated[float, Field(ge=0, le=100 * limits.MAGNITUDE)]
Positive = Annotated[float, Field(gt=0, le=limits.MAGNITUDE)]
Place = Annotated[int, Field(ge=0)]
Count = Annotated[int, Field(ge=1, le=limits.VEHICLES)]


def or_else(figure: float | None, otherwise: float) -> float:
    return otherwise if figure is None else figure
