"""Order logs that are the days of one study share their default depot and hours."""

from pathlib import Path

import pytest

import dvrplab
from dvrplab.days.replays.recording import Recording
from tests.sim.formats.samples import written

HEADER = "id,lat,lon,created at\n"
DAYS = {
    "mon.csv": "a,50.00,20.00,2024-06-17 07:10\nb,50.02,20.01,2024-06-17 09:00\n",
    "tue.csv": "c,50.06,20.08,2024-06-18 11:00\nd,50.05,20.06,2024-06-18 15:30\n",
}


def studied(keys, out):
    keys = {"optimizer": "insertion", "n_ts": 4, "replications": 1} | keys
    study = dvrplab.study(keys, out=out, jobs=1)
    days = [Recording(Path(out, row["log"])).instance for row in study.rows()]
    return study, days


def files(days=DAYS, header=HEADER):
    for name, rows in days.items():
        written(header + rows, name)
    return {"sweep.instance": list(days)}


def test_files_give_what_one_log_of_their_days_does():
    apart, days = studied(files(), "apart")
    together, same = studied({"instance": written(HEADER + "".join(DAYS.values()))}, "together")
    assert [(day.opens, day.closes) for day in days] == [(420, same[0].closes)] * 2
    assert [day.travel.coordinates[0] for day in days] == [pytest.approx([20.035, 50.035])] * 2
    assert [r["distance"] for r in apart.rows()] == [r["distance"] for r in together.rows()]
    assert "in the middle of the orders of all files" in Path("apart/report.html").read_text()


def test_files_on_a_matrix_share_their_hours():
    written(",depot,x,y\ndepot,0,5,20\nx,5,0,18\ny,20,18,0\n", "km.csv")
    logs = {"mon.csv": "a,x,07:10\nb,x,9:00\n", "tue.csv": "c,y,11:00\nd,x,15:30\n"}
    _, days = studied(files(logs, "id,place,release\n") | {"travel.distances": "km.csv"}, "study")
    assert [(day.opens, day.closes) for day in days] == [(420, 19 * 60)] * 2


def test_files_of_two_cities_keep_their_own_and_the_study_says_so():
    study, days = studied(
        files(DAYS | {"tue.csv": DAYS["tue.csv"].replace(",50.", ",52.")}), "study"
    )
    assert study.failed == 0
    assert [round(day.travel.coordinates[0, 1]) for day in days] == [50, 52]
    assert "each has its own default depot" in Path("study/report.html").read_text()


def test_another_file_repeats_no_run_where_the_depot_is_given():
    depot = {"depot": {"at": {"lat": 50, "lon": 20}, "opens": "7:00", "closes": "19:00"}}
    studied(files() | depot, "study")
    more = DAYS | {"wed.csv": "e,50.1,20.1,2024-06-19 08:00\n"}
    assert studied(files(more) | depot, "study")[0].new == 1
