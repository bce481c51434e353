"""The events of a log. These types validate logs and generate their schema."""

from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from sim.log.instance_data import InstanceData
from sim.model.instance import Instance
from sim.model.rejection import Reason

Event = dict[str, Any]
Number = Annotated[float, Field(allow_inf_nan=False)]
VehicleNumber = Annotated[int, Field(ge=1, le=1_000_000)]
Kind = Literal["pickup", "delivery"]


def naming(day: Instance, stop: int) -> dict[str, str]:
    """Return the fields by which an event names a stop. One from the depot needs no `kind`."""
    request = day.request_at[stop]
    if request.stops[0].kind == "pickup":
        return {"request": request.id, "kind": day.stops[stop].kind}
    return {"request": request.id}


def stop_in(day: Instance, event: Event) -> int:
    """Return the stop that an event names."""
    stop = day.stop_of[event["request"]]
    return (day.partners[stop] or stop) if event.get("kind") == "delivery" else stop


def name_of_stop(day: Instance, stop: int) -> str:
    return in_words(naming(day, stop))


def in_words(event: Event) -> str:
    """Return what to call the stop that an event names."""
    return f"the {event['kind']} of {event['request']}" if "kind" in event else event["request"]


class _Timed(TypedDict):
    t: Number


class _OfRequest(_Timed):
    request: str


class _OfVehicle(_Timed):
    vehicle: VehicleNumber


class _OfStop(_OfVehicle):
    request: str
    kind: NotRequired[Kind]


class Parent(TypedDict):
    """The log that this one was forked from, the hash of its lines, and the time of the fork.

    `settings_since` is when this log's scenario took effect; null if it held from the start.
    """

    log: str
    sha256: str
    at: Number
    settings_since: Number | None
    scenario: dict[str, Any]


class Header(_Timed):
    """The first line: all that is needed to make sense of the rest."""

    event: Literal["header"]
    format_version: Literal[1, 2]
    version: str
    scenario: dict[str, Any]
    instance: InstanceData
    parent: NotRequired[Parent]
    hindsight: NotRequired[bool]


class Release(_OfRequest):
    """A request becomes known, and is pending."""

    event: Literal["release"]


class Reject(_OfRequest):
    """A pending request, or one aboard a stranded vehicle, will not be served."""

    event: Literal["reject"]
    reason: Reason


class Cancel(_OfRequest):
    """A request is withdrawn. With `drive_through`, its place stays on the committed way.

    Where only one of a pair's two places does, `kind` says which.
    """

    event: Literal["cancel"]
    drive_through: bool
    kind: NotRequired[Kind]


class CancelTooLate(_OfRequest):
    """A customer would withdraw a pair whose pickup has started. It is delivered all the same."""

    event: Literal["cancel_too_late"]


class Epoch(_Timed):
    """The dispatcher takes a snapshot and starts the optimizer."""

    event: Literal["epoch"]
    triggers: list[Literal["slice", "request", "disruption", "fork"]]
    pending: int


class Plan(_Timed):
    """A plan takes effect. `routes` has the uncommitted stops of each changed vehicle.

    A route names a pair twice, or once if only its delivery is left.
    """

    event: Literal["plan"]
    routes: dict[Annotated[str, Field(pattern=r"^[1-9][0-9]{0,5}$")], list[str]]
    evaluations: int


class OptimizerError(_Timed):
    """The optimizer failed. With `fallback`, insertion makes this epoch's plan."""

    event: Literal["optimizer_error"]
    cause: str
    fallback: bool


class Commit(_OfStop):
    """A stop joins the end of a vehicle's committed stops. It begins no sooner than `at`.

    An `urgent` one is a delivery that the vehicle owes, and that cannot wait for the next plan.
    """

    event: Literal["commit"]
    at: NotRequired[Number]
    urgent: NotRequired[Literal[True]]


class Relocate(_OfStop):
    """An idle vehicle is sent to wait at the place of a stop, which it does not serve."""

    event: Literal["relocate"]


class Queue(_OfVehicle):
    """A vehicle that is ready to load finds every dock taken."""

    event: Literal["queue"]


class LoadStart(_OfVehicle):
    """Loading starts at the depot. `due` is its planned end."""

    event: Literal["load_start"]
    due: Number


class LoadEnd(_OfVehicle):
    """Loading ends, and the dock is free."""

    event: Literal["load_end"]


class Break(_OfVehicle):
    """A driver goes on after a break, which lasted from `start` to `end`."""

    event: Literal["break"]
    start: Number
    end: Number


class Depart(_OfStop):
    """A vehicle sets off. `due` is its planned arrival. If `relocating`, it only goes to wait."""

    event: Literal["depart"]
    distance: Number
    due: Number
    relocating: NotRequired[Literal[True]]


class Arrive(_OfStop):
    """A vehicle reaches a request or the depot."""

    event: Literal["arrive"]
    relocating: NotRequired[Literal[True]]


class UnloadStart(_OfStop):
    """Unloading starts; at a pickup, loading."""

    event: Literal["unload_start"]


class UnloadEnd(_OfStop):
    """It ends. The request is served, unless this is the pickup of a pair."""

    event: Literal["unload_end"]


class Reload(_OfVehicle):
    """A vehicle at the depot gets its capacity back, and has more stops ahead."""

    event: Literal["reload"]


class Return(_OfVehicle):
    """A vehicle at the depot gets its capacity back, and has nothing more to do for now."""

    event: Literal["return"]


class Delay(_OfVehicle):
    """The drive or unloading that ends now took longer than planned; less, if `by` is negative."""

    event: Literal["delay"]
    cause: Literal["travel", "rush_hour", "service"]
    by: Number


class Breakdown(_OfVehicle):
    """A vehicle stops, for the day if `until` is null. Its `requests` are pending again.

    The parcels and pairs `aboard` stay with it, and their deliveries are committed in that order.
    `towed` is the length of a stranded vehicle's way home.
    """

    event: Literal["breakdown"]
    until: Number | None
    requests: list[str]
    aboard: NotRequired[list[str]]
    towed: NotRequired[Annotated[Number, Field(ge=0)]]


class Repair(_OfVehicle):
    """A vehicle that broke down can drive again."""

    event: Literal["repair"]


class Failure(_Timed):
    """The last line of a run that could not go on."""

    event: Literal["failure"]
    cause: str


class End(_Timed):
    """The last line of a complete run."""

    event: Literal["end"]
    complete: Literal[True]


DayEvent = Annotated[
    Release
    | Reject
    | Cancel
    | CancelTooLate
    | Epoch
    | Plan
    | OptimizerError
    | Commit
    | Relocate
    | Queue
    | LoadStart
    | LoadEnd
    | Break
    | Depart
    | Arrive
    | UnloadStart
    | UnloadEnd
    | Reload
    | Return
    | Delay
    | Breakdown
    | Repair
    | Failure
    | End,
    Field(discriminator="event"),
]
