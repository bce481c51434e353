from collections import Counter
from pathlib import Path

import pytest

from benchmarks import engine


def test_dvrpsim_visits_each_order_once_and_drives_each_van_home(monkeypatch):
    visits = Counter()
    monkeypatch.setattr(
        engine.Van, "on_arrival", lambda van: visits.update([van.current_location.id])
    )
    engine.one_round(50, Path("events.jsonl"))
    assert visits.pop("depot", 0) == 5
    assert list(visits.values()) == [1] * 50


def test_no_figure_is_given_for_different_work(monkeypatch):
    monkeypatch.setattr(engine.Van, "travel_distance", lambda *_: 1.0)
    with pytest.raises(SystemExit, match="different work"):
        engine.one_round(20, Path("events.jsonl"))


def test_dvrpsim_leaves_no_file_behind():
    engine.one_round(20, Path("events.jsonl"))
    assert [path.name for path in Path().iterdir()] == ["events.jsonl"]
