"""The scenario's JSON Schema agrees with the scenario's own validation."""

import json
import re

import jsonschema
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from dvrplab import InputError, schemas
from dvrplab.scenario.catalogue import shipped
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.yaml_text import parse_yaml
from tests.running import PROJECT

SCHEMA = json.loads(schemas.schema_file("scenario").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
EXAMPLES = {name: file.read_text() for name, file in shipped().items()} | {
    f"{page.stem} {number}": code
    for page in sorted(PROJECT.glob("docs/*.md"))
    for number, code in enumerate(re.findall(r"(?ms)^```yaml\n(.*?)^```", page.read_text()))
}


def verdicts(keys):
    """Return whether the schema, and whether dvrplab, accepts these keys."""
    try:
        draft_of(keys).validated()
    except InputError:
        return VALIDATOR.is_valid(keys), False
    return VALIDATOR.is_valid(keys), True


@pytest.mark.parametrize("name", schemas.NAMES)
def test_a_schema_has_keywords_only(name):
    text = schemas.schema_file(name).read_text()
    jsonschema.Draft202012Validator.check_schema(json.loads(text))
    assert re.findall(r'"(?:[gl][et]|m(?:in|ax)_length|multiple_of)":', text) == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_valid(name):
    VALIDATOR.validate(parse_yaml(EXAMPLES[name], name)[0])
    VALIDATOR.validate(yaml.safe_load(EXAMPLES[name]))


@pytest.mark.parametrize(
    "text",
    [
        "disruptions: {travel_cv: 20%, service_cv: 150%, cancel_share: 100%}",
        "{volume: 150%, latency: 50 %, t_ac: 4.5%, t_co: '13:30'}",
        "{optimizer: {evaluations: 1e6}, generate: {requests: 1e3}}",
        "depot: {opens: '8:30', closes: '27:00:30'}",
        "{replan_on: request, generate: {window: 10%}}",
        "generate: {window: [10%, 0.3]}",
        "disruptions: {rush_hours: {FROM: '7:00', to: 40%, speed: 60%}}",
        "{optimizer: lns, generate: true}",
        "{instance: a.vrp, redraw: true}",
        "{fleet.vehicles: 3, depot.at.lat: 52.2, depot: {at.lon: 21}, optimizer.any_option: 1}",
        "{T_CO: 0.4, Fleet: {Vehicles: 3}, FLEET.Capacity: 5, after-cut-off: refuse}",
        "{n_ts: null, fleet: null, optimizer: null, disruptions: {rush_hours: null}}",
        "{date: 2024-06-17, read: {sheet: 2024}, columns: {id: 1}}",
        "{date: all, fleet: {reloads: no}}",
        "{sweep: {fleet.vehicles: [1, 2], T_CO: {from: 0, to: 1}}, sweep.n_ts: [4]}",
        "variants: {As is: null, Late: {t_co: 70%, optimizer: tree}}",
        "breaking_point: {key: volume, from: 1, to: 3, at_least: 98%}",
    ],
)
def test_a_documented_form_is_accepted(text):
    assert verdicts(parse_yaml(text, "test")[0]) == (True, True)
    VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "text",
    [
        *("t_c0: 0.5", "fleet: {vehicle: 3}", "fleet.vehicle: 3", "FLEET: {Vehicle: 3}"),
        *("n_ts: 0", "N_TS: 100001", "n_ts: 2.5", "n_ts: many", "seed: -1", "volume: 0"),
        *("t_ac: 1.5", "t_ac: 101%", "t_ac: -4%", "t_co: 2", "t_co: noon", "t_co: '8:75'"),
        *("fleet.vehicles: 0", "fleet: {capacity: -1}", "travel: {detour: 0.5}"),
        *("disruptions.travel_cv: 11", "disruptions.travel_cv: 1001%", "replications: 0"),
        *("optimizer: {evaluations: 0}", "optimizer.evaluations: '1e13'", "replan_on: never"),
        *("generate: {window: [0.1, 0.2, 0.3]}", "generate: {dod: 120%}", "date: [1]"),
        "disruptions: {rush_hours: [{from: 0.1, to: 0.2, speed: 0}]}",
        "disruptions: {rush_hours: [{from: 0.1, to: 0.2, speed: 0.5%}]}",
        "disruptions: {rush_hours: [{from: 0.1, speed: 0.5}]}",
    ],
)
def test_a_misspelt_key_or_a_value_out_of_range_is_rejected(text):
    assert verdicts(parse_yaml(text, "test")[0]) == (False, False)


@pytest.mark.parametrize("keys", [{"sweep": {"t_c0": [1]}}, {"variants": {"a": {"n_ts": 0}}}])
def test_sweeps_and_variants_are_checked_too(keys):
    assert not VALIDATOR.is_valid(keys)


@given(
    st.sampled_from(["t_ac", "t_co", "travel.detour", "disruptions.travel_cv", "volume"]),
    st.decimals(-2, 2, places=2) | st.integers(-5, 12_000),
    st.sampled_from(["", "%"]),
)
def test_bounds_hold_for_numbers_written_as_text(key, figure, sign):
    by_schema, by_dvrplab = verdicts({key: f"{figure}{sign}"})
    assert by_schema == by_dvrplab
