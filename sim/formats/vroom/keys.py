"""The keys of VROOM's JSON, after its docs/API.md. Times are in seconds, and lengths in metres."""

from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import orjson
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from sim import limits
from sim.errors import InputError

# What we lack, by its key. An empty value or 0 asks for none of it.
_FEATURES = {
    "setup_per_type": "setup times that depend on the vehicle",
    "service_per_type": "service times that depend on the vehicle",
    "priority": "priorities",
    "per_task_hour": "a price on service time",
    "steps": "routes that are given in advance",
}
# For these, 0 is a limit too.
_LIMITS = {
    "max_tasks": "a limit on a route's stops",
    "max_travel_time": "a limit on a route's driving time",
    "max_distance": "a limit on a route's length",
    "max_load": "a limit on the load during a break",
}
_WITHOUT_EFFECT = ("description", "type", "options")


def unsupported(feature: str) -> str:
    return f"{feature} is not something that dvrplab can simulate"


def _in_order(window: tuple[float, float]) -> tuple[float, float]:
    if window[1] < window[0]:
        raise ValueError("the window ends before it starts")
    return window


def _at_most_one(windows: list[Any]) -> list[Any]:
    if len(windows) > 1:
        raise ValueError(unsupported("having several windows for one stop"))
    return windows


Amount = Annotated[float, Field(ge=0, le=limits.MAGNITUDE)]
Index = Annotated[int, Field(ge=0)]
Point = tuple[float, float]
Window = Annotated[tuple[Amount, Annotated[float, Field(ge=0)]], AfterValidator(_in_order)]
Windows = Annotated[list[Window], AfterValidator(_at_most_one)]


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _refuse_what_we_lack(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        lacked = _FEATURES | _LIMITS
        for key, value in given.items():
            if key in lacked and (value or (key in _LIMITS and value is not None)):
                raise ValueError(unsupported(f"`{key}` ({lacked[key]})"))
        return {k: v for k, v in given.items() if k not in lacked and k not in _WITHOUT_EFFECT}


class Task(_Keys):
    """A job, or one end of a shipment."""

    id: Index
    location: Point | None = None
    location_index: Index | None = None
    setup: Amount = 0.0
    service: Amount = 0.0
    time_windows: Windows = []


class Job(Task):
    delivery: list[Amount] = []
    amount: list[Amount] = []  # the older name of `delivery`
    pickup: list[Amount] = []
    skills: list[int] = []


class Shipment(_Keys):
    pickup: Task
    delivery: Task
    amount: list[Amount] = []
    skills: list[int] = []


class Rest(_Keys):
    id: Index
    service: Amount = 0.0
    time_windows: Windows = []


class Prices(_Keys):
    fixed: Amount = 0.0
    per_hour: Amount = 3600.0
    per_km: Amount = 0.0


class Vehicle(_Keys):
    id: Index
    profile: str = "car"
    start: Point | None = None
    start_index: Index | None = None
    end: Point | None = None
    end_index: Index | None = None
    capacity: list[Amount] = []
    costs: Prices = Prices()
    skills: list[int] = []
    time_window: Window | None = None
    breaks: list[Rest] = []
    speed_factor: Annotated[float, Field(gt=0, le=5)] = 1.0


class Matrices(_Keys):
    durations: list[Any] | None = None
    distances: list[Any] | None = None
    costs: list[Any] | None = None


class Problem(_Keys):
    vehicles: Annotated[list[Vehicle], Field(min_length=1, max_length=limits.VEHICLES)]
    jobs: Annotated[list[Job], Field(max_length=limits.REQUESTS)] = []
    shipments: Annotated[list[Shipment], Field(max_length=limits.REQUESTS)] = []
    matrices: dict[str, Matrices] = {}
    matrix: list[Any] | None = None  # the older form of the durations

    def tasks(self) -> dict[str, Task]:
        """Return each task by its key in the file, in the order of the day's stops."""
        tasks: dict[str, Task] = {f"jobs[{n}]": job for n, job in enumerate(self.jobs)}
        for n, shipment in enumerate(self.shipments):
            tasks[f"shipments[{n}].pickup"] = shipment.pickup
            tasks[f"shipments[{n}].delivery"] = shipment.delivery
        return tasks


class Step(BaseModel):
    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: int | None = None
    job: int | None = None  # the older name of `id`
    arrival: float | None = None
    waiting_time: Amount = 0.0
    setup: Amount = 0.0
    service: Amount | None = None


class Route(BaseModel):
    vehicle: int
    steps: list[Step]


class Unassigned(BaseModel):
    id: int
    type: Literal["job", "pickup", "delivery"] | None = None


class Summary(BaseModel):
    cost: Amount | None = None


class Solution(BaseModel):
    routes: list[Route]
    unassigned: list[Unassigned] = []
    summary: Summary = Summary()


Model = TypeVar("Model", bound=BaseModel)


def parsed(model: type[Model], text: str, path: Path) -> Model:
    try:
        return model.model_validate(orjson.loads(text))
    except orjson.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: is cut off, or is not JSON") from None
    except ValidationError as error:
        fault = error.errors()[0]
        key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])
        problem = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "extra_forbidden":
            problem = "is not a key of VROOM's that dvrplab knows; remove it"
        raise InputError(": ".join(filter(None, (str(path), key[1:], problem)))) from None
