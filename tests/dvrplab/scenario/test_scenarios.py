import json
import os
import re
from pathlib import Path

import pytest
import yaml

import dvrplab
from dvrplab import InputError, schemas
from dvrplab.scenario.catalogue import shipped
from dvrplab.scenario.changes import parse_settings
from dvrplab.scenario.draft import draft_of
from tests.dvrplab.scenario.test_json_schema import VALIDATOR
from tests.sim.formats.samples import VRPLIB, VRPTEST, written

TEXT = "# Café\nT_CO: 8:30\nn_ts: 20\nt_ac: 4%\noptimizer: {name: contdvrp, evaluations: 1e6}\n"


def scenario_in(content):
    return draft_of(written(content, "day.yaml")).validated()


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace(" ", "\u00a0").replace("4%", "0,04"),
    ],
)
def test_values_are_read_as_a_person_means_them(content):
    keys = scenario_in(content)
    assert (keys.t_co, keys.n_ts, keys.t_ac) == ("8:30", 20, 0.04)
    assert keys.optimizer.evaluations == 10**6


def test_merge_keys_work():
    keys = scenario_in("variants:\n  a: &a {n_ts: 5, t_co: 1}\n  b: {<<: *a, n_ts: 6}\n")
    assert keys.variants["b"] == {"n_ts": 6, "t_co": 1}


def test_set_takes_dotted_keys_and_leaves_the_rest():
    changes = parse_settings(["optimizer.method=de", "T_AC=8%", "fleet={vehicles: 3}"])
    keys = draft_of(written(TEXT, "day.yaml"), changes).validated()
    assert (keys.t_ac, keys.fleet.vehicles, keys.optimizer.method) == (0.08, 3, "de")
    assert (keys.optimizer.name, keys.optimizer.evaluations) == ("contdvrp", 10**6)


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("seed: 1\nn_st: 5", r"day.yaml, line 2: n_st: .* Did you mean 'n_ts'"),
        ("fleet: {vehicels: 5}", "Did you mean 'vehicles'"),
        ("capacity: 5", "Did you mean 'fleet.capacity'"),
        ("optimizer: lsn", "Did you mean 'lns'"),
        ("optimizer: {name: contdvrp, metod: de}", "Did you mean 'method'"),
        ("commitment: eagre", "Did you mean 'eager'"),
        ("t_co: 0.5\nT_CO: 0.6", "line 2: T_CO is already set on line 1"),
        ("t_co: 50", "out of range"),
        ("t_co: 12:00", "this day has no clock"),
        ("n_ts: 0", "n_ts: .* greater than or equal to 1"),
        ("n_ts: 1e9", "100000"),
        ("generate: {requests: 1e7}", "200000"),
        ("depot: {opens: 50, closes: 20}", "not after it opens"),
        ("instance: c50D.vrp", "Mendeley"),
        ("format_version: 2", "newer dvrplab"),
        ("t_co: [", "not valid YAML"),
        ("t_co: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("a: " + "[" * 500, "levels of nesting"),
        (BOMB, "aliases expanded"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_scenario_gets_one_clear_message(content, message):
    with pytest.raises(InputError, match=message):
        dvrplab.run(written(content, "day.yaml"))


def test_a_file_past_the_limit_is_refused_unread():
    os.truncate(written("", "huge.csv"), 2_000_000_000)
    with pytest.raises(InputError, match="bytes is above the limit"):
        dvrplab.run("huge.csv")


def test_an_instance_is_found_beside_the_scenario_and_else_in_the_data_folder(monkeypatch):
    for folder in ("data/kilby", "mine"):
        Path(folder).mkdir(parents=True)
    written(VRPTEST, "data/kilby/a.vrp")
    written("instance: a.vrp", "mine/day.yaml")
    monkeypatch.setenv("DVRPLAB_DATA", "data")
    found = dvrplab.inspect("mine/day.yaml")
    assert (found["requests"], found["cut_off"], found["after_cut_off"]) == (
        2,
        50,
        "known_at_start",
    )
    written(VRPLIB, "mine/a.vrp")
    found = dvrplab.inspect("mine/day.yaml")
    assert (found["requests"], found["after_cut_off"]) == (3, "refuse")


@pytest.mark.parametrize("name", shipped())
def test_a_shipped_scenario_is_valid(name):
    VALIDATOR.validate(yaml.safe_load(shipped()[name].read_text()))
    if re.search(r"D\.vrp", shipped()[name].read_text()):
        with pytest.raises(InputError, match="Mendeley"):
            dvrplab.study(name, dry_run=True)
    else:
        assert dvrplab.study(name, dry_run=True).runs >= 40


@pytest.mark.parametrize("name", schemas.NAMES)
def test_the_schema_files_are_up_to_date(name):
    assert json.loads(schemas.schema_file(name).read_text()) == schemas.generated(name)
