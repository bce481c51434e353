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
    from optim.command.messages import Answer, Question
    from sim.events import DayEvent, Header

    kinds: dict[str, Any] = dict(
        zip(NAMES, (Scenario, Header | DayEvent, Question, Answer), strict=True)
    )
    schema = TypeAdapter(kinds[name]).json_schema()
    if name == "scenario":
        schema = _as_people_write(schema)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _as_people_write(schema: dict[str, Any]) -> dict[str, Any]:
    """Allow the short forms that are expanded before validation."""
    from optim.registry import BUILT_IN

    keys, names = schema["properties"], {"type": "string", "examples": list(BUILT_IN)}
    keys["optimizer"] = {"anyOf": [names, {"$ref": keys["optimizer"]["$ref"]}]}
    for key in ("generate", "redraw"):
        keys[key]["anyOf"].append({"type": "boolean"})
    for section in (schema, *schema["$defs"].values()):
        properties = section["properties"]
        for key, rule in properties.items():
            if rule.get("type") == "array":
                items = rule.pop("items")
                rule["anyOf"] = [items, {"type": rule.pop("type"), "items": items}]
            if key == "evaluations":  # YAML 1.1 tools take 1e6 for text
                rule["anyOf"].append({"type": "string"})
    keys["latency"]["type"] = ["number", "string"]
    schema["properties"] = keys | {key.upper(): keys[key] for key in ("t_co", "n_ts", "t_ac")}
    return schema


def write_all() -> None:
    from sim.formats.saving import save_json

    for name in NAMES:
        save_json(schema_file(name), generated(name))
