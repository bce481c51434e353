"""A forecast in logs, forks, hindsight and studies."""

import json
from pathlib import Path

import pytest

import dvrplab
from dvrplab.scenario.past import files
from sim.log.reader import LogReader
from tests.forecasts import AT_HOME, day_with, log, matrix, rows
from tests.running import events_in

DAYS = [rows(f"2024-06-0{day}", day) for day in (1, 2, 3)]
SEEING = {"optimizer": "tests.forecasts:Foreseeing"}
RICH = {
    "generate": {"requests": 6, "window": 0.3, "skills": {"cold": 0.5}, "loads": {"a": 2, "b": 3}},
    "fleet": {"capacity": {"a": 50, "b": 50}, "skills": ["cold"], "vehicles": 3},
}


def by_place():
    name = log("log.csv", *DAYS, columns=("date", "release", "place", "size"))
    return matrix() | {"instance": name, "date": "2024-06-03", "forecast.history": "earlier"}


@pytest.mark.parametrize("keys", [RICH, {"generate": {"kind": "meals", "requests": 6}}])
def test_a_log_has_the_history_whole(keys):
    settings = {"forecast": {"history": "generated", "days": 2}, "n_ts": 5}
    dvrplab.run(keys, settings | SEEING, out="day")
    history = day_with("generated", keys, settings).history
    logged = LogReader(Path("day/events.jsonl")).instance.history
    assert [day.requests for day in logged.days] == [day.requests for day in history.days]
    assert (logged.travel.coordinates == history.travel.coordinates).all()


def test_a_fork_needs_no_file_gives_its_parent_and_may_drop_the_forecast():
    dvrplab.run(by_place(), SEEING, out="day")
    Path("log.csv").unlink()
    dvrplab.fork("day", SEEING, at="10:10", out="same")
    dvrplab.run("day", SEEING, out="again")
    assert events_in("same")[1:] == events_in("again")[1:] == events_in("day")[1:]
    assert events_in("day")[0]["format_version"] == 2
    dvrplab.fork("day", SEEING | {"forecast.history": "none"}, at="10:10", out="blind")
    assert "history" not in events_in("blind")[0]["instance"]
    assert events_in("blind")[0]["parent"]["settings_since"] == 610
    with pytest.raises(dvrplab.InputError, match="a fork keeps its parent's"):
        dvrplab.fork("day", SEEING | {"forecast.history": "other.csv"}, at="10:10")


@pytest.mark.parametrize("damage", [{"counts": [1]}, {"rows": [0]}, {"places": 2}, {"needs": []}])
def test_a_damaged_history_is_refused(damage):
    dvrplab.generate(by_place(), out="day.json")
    data = json.loads(Path("day.json").read_text())
    Path("day.json").write_text(json.dumps(data | {"history": data["history"] | damage}))
    with pytest.raises(dvrplab.InputError, match="history is damaged"):
        dvrplab.inspect("day.json")


def test_a_study_reads_its_history_once_and_knows_it_by_content(monkeypatch):
    reads, days_of = [], files._days_of
    monkeypatch.setattr(files, "_days_of", lambda *given: reads.append(1) or days_of(*given))

    def digests(past):
        log("past.csv", past)
        keys = AT_HOME | SEEING | {"instance": log("log.csv", *DAYS[1:]), "replications": 1}
        sweep = {"sweep": {"forecast.history": ["none", "past.csv"]}}
        study = dvrplab.study(keys | sweep, out="study", jobs=1)
        assert study.runs == 4 and not study.failed
        return [v["digest"] for v in json.loads(Path("study/study.json").read_text())["variants"]]

    before = digests(DAYS[0])
    assert len(reads) == 1
    after = digests(DAYS[0][1:])
    assert [a == b for a, b in zip(before, after, strict=True)] == [True, False, True, False]


def test_hindsight_has_no_use_for_it():
    keys = {"generate.requests": 5, "optimizer.evaluations": 100}
    dvrplab.hindsight(keys, out="plain")
    dvrplab.hindsight(keys | {"forecast.history": "missing.csv"}, out="with")
    assert events_in("with") == events_in("plain")


def test_a_starter_scenario_finds_the_history_from_its_own_folder():
    log("past/a.csv", DAYS[0])
    keys = {"forecast.history": "past/*.csv"}
    dvrplab.inspect(log("today.csv", DAYS[1]), keys, out="sub/day.yaml")
    assert "../past/*.csv" in Path("sub/day.yaml").read_text()
    assert len(day_with("../past/*.csv", "sub/day.yaml", {}).history.days) == 1
