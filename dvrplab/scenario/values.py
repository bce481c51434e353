"""The kinds of value in a scenario, each read as a person means it."""

import datetime as dt
import re
from numbers import Real
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)

from sim.clock import parse_clock
from sim.file_names import escaped
from sim.formats.moments import date_readings, label
from sim.formats.numbers import bounded, is_ambiguous, parse_number


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _as_utf8(cls, keys: Any) -> Any:
        """Spell file names so that they can be stored. An optimizer opens its own, as given."""
        if not isinstance(keys, dict) or cls.model_config["extra"] == "allow":
            return keys
        return {key: escaped(v) if isinstance(v, str) else v for key, v in keys.items()}


def number(value: Any) -> float:
    if isinstance(value, str):
        text = value.strip()
        if text.endswith("%"):
            return round(number(text[:-1]) / 100, 14)
        if is_ambiguous(text) and "," in text:
            raise ValueError(f"'{text}' could be thousands or decimals; write it without a comma")
        return parse_number(text)
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"a number is needed, not {value!r}")
    try:
        return bounded(float(value))
    except OverflowError:
        raise ValueError("the number is too large") from None


def whole(value: Any) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    if not (result := number(value)).is_integer():
        raise ValueError(f"a whole number is needed, not {value}")
    return int(result)


def number_or_clock(value: Any) -> float | str:
    is_clock = isinstance(value, str) and parse_clock(value) is not None
    return value.strip() if is_clock else number(value)


def _share(value: Any) -> float:
    if not 0 <= (share := number(value)) <= 1:
        raise ValueError(f"{value} is out of range; give a share from 0 to 1, such as 0.04 or 4%")
    return share


def _moment(value: Any) -> float | str:
    return value.strip() if isinstance(number_or_clock(value), str) else _share(value)


def _date(value: Any) -> str:
    if isinstance(value, float):
        raise ValueError(f"as a number, {value} may have lost a zero; give the date as text")
    text = value.isoformat() if isinstance(value, dt.date) else str(value).strip()
    if text == "all" or re.fullmatch(r"\d\d-\d\d", text):
        return text
    dates = set(date_readings(text).values())
    if len(dates) > 1:
        raise ValueError(f"'{text}' could have the day or the month first; write it as 2024-06-07")
    return label(dates.pop())


def _promise(value: Any) -> float | str:
    if value is False or str(value).strip().lower() == "none":
        return "none"
    if (time := number(value)) < 1e-9:
        raise ValueError(f"{value} is out of range; give a time above 0, or `none`")
    return time


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [] if value is None else [value]


# dvrplab.schemas adds the ways to write any number as text, such as 20% and 1e6.
_SHARE = {"type": "number", "minimum": 0, "maximum": 1}
_CLOCK = {"type": "string", "pattern": r"^ *\d{1,3}:[0-5]\d(:[0-5]\d(\.\d+)?)? *$"}
# Some YAML readers make a date of 2024-06-17, which is of no JSON type.
_DATE = {"not": {"type": ["boolean", "array", "object", "null"]}}

Number = Annotated[float, BeforeValidator(number)]
NumberOrShare = Number
Amount = Annotated[float, Field(ge=0), BeforeValidator(number)]
Positive = Annotated[float, Field(ge=1e-9), BeforeValidator(number)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_share)]
Whole = Annotated[int, BeforeValidator(whole)]
Time = Annotated[
    float | str,
    PlainValidator(number_or_clock),
    WithJsonSchema({"anyOf": [{"type": "number"}, _CLOCK]}),
]
Moment = Annotated[
    float | str, PlainValidator(_moment), WithJsonSchema({"anyOf": [_SHARE, _CLOCK]})
]
Promise = Annotated[
    float | str,
    PlainValidator(_promise),
    WithJsonSchema({"anyOf": [{"type": "number", "minimum": 1e-9}, {"enum": ["none", False]}]}),
]
Date = Annotated[str, BeforeValidator(_date), WithJsonSchema(_DATE)]
