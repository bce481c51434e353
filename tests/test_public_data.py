"""Results on other people's files, held to their published answers."""

import runpy

import pytest

import dvrplab
from tests.days import SHARED, needs_shared

pytestmark = needs_shared
DATA = SHARED / "data"
KILBY = sorted(path for path in DATA.glob("kilby/*D.vrp") if not path.name.startswith("big"))


def other(pattern):
    return next(path for path in DATA.glob(f"other/{pattern}*") if path.suffix != ".sol")


def independent_check(instance, schedule, t_co=0.5):
    checker = runpy.run_path(SHARED / "tools/check_schedule.py")
    return checker["check"](checker["read_instance"](instance), schedule, t_co)


each_instance = pytest.mark.parametrize("instance", KILBY, ids=lambda path: path.stem)


@each_instance
def test_the_published_schedule_is_accepted_with_the_checkers_distance(instance):
    schedule = DATA / "kilby-schedules" / f"{instance.stem[:-1]}.csv"
    verdict = dvrplab.check(instance, schedule)
    assert verdict["violations"] == []
    assert verdict["distance"] == pytest.approx(independent_check(instance, schedule)[0])


@each_instance
@pytest.mark.parametrize(
    ("name", "t_co"), [("contdvrp", 0.5), *(("lns", t) for t in (0.7, 0.9, 1))]
)
def test_the_checker_finds_unserved_exactly_what_is_rejected(instance, name, t_co):
    run = dvrplab.run(instance, {"t_co": t_co, "optimizer": {"name": name, "evaluations": 3000}})
    run.export("schedule.csv")
    distance, broken, unserved = independent_check(instance, "schedule.csv", t_co)
    assert (distance, broken) == (pytest.approx(run.summary["distance"]), [])
    assert len(unserved) == run.summary["rejected"]
    assert t_co > 0.5 or not unserved
    assert not {str(number) for number in unserved} & {row.request for row in run.schedule}


@each_instance
def test_nine_columns_of_the_thesis_table_of_features(instance):
    text = (SHARED / "thesis/okulewicz-2016.txt").read_text().partition("Tabela 7.1:")[2]
    row = next(line for line in text.splitlines() if line.startswith(f"{instance.stem[:-1]}\t"))
    ours = list(dvrplab.inspect(instance)["features"].values())
    assert ours[:9] == pytest.approx(list(map(float, row.split()[1:10])), abs=0.01)


@pytest.mark.parametrize(
    ("name", "cost"),
    {
        "X-n101": 27591,
        "X-n1001": 72355,
        "E-n13": 247,
        "C101": 827.3,
        "C201R": 1500.6,
        "ORTEC": 77671,
    }.items(),
)
def test_a_best_known_solution_has_its_listed_cost(name, cost):
    verdict = dvrplab.check(other(name), other(name).with_suffix(".sol"))
    assert (verdict["distance"], verdict["violations"]) == (pytest.approx(cost), [])


@pytest.mark.parametrize("name", ["X-n101", "X-n1001", "E-n13", "C101", "ORTEC", "pickups"])
def test_every_request_is_served_with_nothing_but_the_file(name):
    summary = dvrplab.run(other(name)).summary
    assert (summary["share_served"], summary["late"], summary["violations"]) == (1, 0, [])


@pytest.mark.parametrize(
    ("name", "best"), {"io2_8": 680.09, "io2_11": 721.38, "okul12": 976.27}.items()
)
def test_hindsight_finds_a_small_optimum(name, best):
    assert dvrplab.hindsight(other(name)).summary["distance"] == pytest.approx(best, abs=0.01)
