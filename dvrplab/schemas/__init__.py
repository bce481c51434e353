"""JSON Schemas of scenarios, log lines, and the lines of a `command` optimizer.

The files are made from the types that validate the real thing: `make schemas` writes them anew.
"""

from pathlib import Path
from typing import Any

NAMES = ("scenario", "events", "question", "answer")


def schema_file(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.json")


def generated(name: str) -> dict[str, Any]:
    from pydantic import TypeAdapter

    from dvrplab.scenario.schema import Scenario
    from dvrplab.schemas.descriptions import WithDocstrings
    from dvrplab.schemas.scenario_forms import as_people_write
    from optim.external.command.messages import Answer, Question
    from sim.log.events import DayEvent, Header

    kinds: dict[str, Any] = dict(
        zip(NAMES, (Scenario, Header | DayEvent, Question, Answer), strict=True)
    )
    schema = TypeAdapter(kinds[name]).json_schema(schema_generator=WithDocstrings)
    if name == "scenario":
        schema = as_people_write(schema)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def write_all() -> None:
    from sim.files.saving import save_json

    for name in NAMES:
        save_json(schema_file(name), generated(name))
