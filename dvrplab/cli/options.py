"""The arguments and flags that several verbs share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

_SOURCE = "A scenario, an instance file, an order log, a run's log, or a shipped scenario's name."

Source = Annotated[str, Argument(metavar="SCENARIO|INSTANCE", help=_SOURCE)]
OptionalSource = Annotated[
    str | None,
    Argument(metavar="[SCENARIO|INSTANCE]", help=f"{_SOURCE} Default: the built-in day."),
]
Log = Annotated[
    Path, Argument(metavar="LOG", help="An event log, plain or gzipped, or a run's folder.")
]
Set = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="KEY=VALUE", help="Change a scenario key, such as t_co=0.7. Repeatable."
    ),
]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of every source of chance.")]
Folder = Annotated[
    Path | None, Option(metavar="DIR", help="Keep the log, summary, schedule and report here.")
]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace what is already there.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Threads = Annotated[
    int | None, Option(metavar="N", help="Threads for the search. Default: one a core.")
]
Export = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        help="Write the schedule as .csv, .sol or .geojson, or an order log as .orders.csv. "
        "Repeatable.",
    ),
]
AT_HELP = "A time: a number, a clock time such as 13:30, or a share of the day such as 40%."


def settings(texts: list[str] | None) -> dict[str, Any]:
    from dvrplab.scenario.changes import parse_settings

    return parse_settings(texts or [])
