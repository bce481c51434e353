import json
from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from tests.running import PROJECT, SMALL, events_in
from tests.sim.formats.samples import written

STORED = PROJECT / "tests/stored"
ROADS = ",depot,a,b\ndepot,0,5,6\na,5,0,7\nb,6,7,0\n"


def relabelled(file, key, version):
    """Return a copy of a file of version 2 that says it is of another."""
    text = (STORED / file).read_text().replace(f'"{key}":2', f'"{key}":{json.dumps(version)}', 1)
    return written(text, Path(file).name)


@pytest.mark.parametrize(
    ("log", "keys", "versions"),
    [
        ("id\na\nb\n", {}, (1, 1)),
        ("id\na\nb\n", {"volume": 2}, (1, 1)),
        ("id\na\nb\n", {"disruptions.breakdown_share": 0.5}, (2, 1)),
        ("place\nb\na\n", {}, (1, 1)),
        ("place\na\na\n", {}, (2, 2)),
        ("place\na\ndepot\n", {}, (2, 2)),
    ],
)
def test_a_day_is_written_in_the_lowest_version_that_holds_it(log, keys, versions):
    keys = keys | {"travel.distances": written(ROADS, "roads.csv"), "optimizer": "insertion"}
    dvrplab.run(written(log), keys, out="day")
    instance = json.loads(dvrplab.generate("day.csv", keys, out="day.json").read_text())
    assert (events_in("day")[0]["format_version"], instance["instance_version"]) == versions
    assert ("place" in instance["requests"]) == (versions[1] == 2)


@pytest.mark.parametrize(
    ("folder", "version", "message"),
    [
        ("version_2_places", 1, r"line 1: the header is damaged .*1 has no requests\.place"),
        ("version_2", 1, r"line \d\d+: the line is damaged .*1 has no aboard"),
        ("version_2", 3, "format version 3 .* up to version 2. Open it with a newer"),
        *(("version_2", odd, "damaged .*format_version") for odd in (0, True, "2", None, [2])),
    ],
)
def test_a_log_is_held_to_its_version(folder, version, message):
    with pytest.raises(InputError, match=message):
        dvrplab.replay(relabelled(f"{folder}/events.jsonl", "format_version", version))


@pytest.mark.parametrize(
    "event",
    [
        {"event": "reject", "request": "1", "reason": "stranded"},
        {"event": "breakdown", "vehicle": 1, "until": None, "requests": [], "towed": 3},
    ],
)
def test_version_1_has_no_stranded_parcels_or_tows(event):
    dvrplab.run(SMALL, out="day")
    lines = (events_in("day")[0], {"t": 0, **event})
    with pytest.raises(InputError, match=r"line 2: the line is damaged \(version 1 has no"):
        dvrplab.replay(written("".join(f"{json.dumps(line)}\n" for line in lines), "day.jsonl"))


@pytest.mark.parametrize(
    ("version", "message"), [(1, r"damaged .*requests\.place"), (3, "version 3 .* newer dvrplab")]
)
def test_an_instance_is_held_to_its_version(version, message):
    with pytest.raises(InputError, match=message):
        dvrplab.inspect(relabelled("version_2_places/instance.json", "instance_version", version))


def test_a_place_must_be_a_row_and_spare_rows_are_dropped():
    data = json.loads((STORED / "version_2_places/instance.json").read_text())
    count, matrix = len(data["requests"]["id"]), data["travel"]["distances"]
    data["requests"]["place"] = [2] * count
    dvrplab.generate(written(json.dumps(data), "day.json"), out="copy.json")
    kept = json.loads(Path("copy.json").read_text())["travel"]["distances"]
    assert kept == [[0, matrix[0][2]], [matrix[2][0], 0]]
    data["requests"]["place"][0] = len(matrix)
    with pytest.raises(InputError, match="a place that is not a row"):
        dvrplab.inspect(written(json.dumps(data), "day.json"))
