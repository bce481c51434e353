import numpy as np
import pytest

from dvrplab.reports.charts.sections import sections
from dvrplab.studies.outline import Goal
from dvrplab.studies.selection.recommendation import recommendation_of
from tests.studies import SERVING, analysed, outline_of


@pytest.mark.parametrize(
    ("key", "values", "most", "title", "heights"),
    [
        ("fleet.vehicles", [2, 3, 4], False, "Number of vehicles", [2, 3, 4]),
        ("t_co", ["16:00", "15:00", "14:00"], True, "Cut-off", [960, 900, 840]),
    ],
)
def test_a_goal_of_a_swept_number_is_what_the_frontier_shows(key, values, most, title, heights):
    goal = Goal(aim=key, is_maximum=most, levels=SERVING)
    runs = np.ones((3, 4))
    analysis = analysed(
        outline_of({key: values}, 4, goal, priced=False),
        distance=runs * [[500], [450], [400]],
        share_served=runs * [[0.9], [0.99], [1]],
    )
    section = next(sections(analysis, recommendation_of(analysis)))
    traces = {trace["name"]: trace for trace in section.charts[0]["data"]}
    assert section.title == f"{title} against share served"
    assert sorted(traces["Frontier"]["y"]) == sorted(heights)
    assert list(traces["Recommended"]["y"]) == [heights[1]]
