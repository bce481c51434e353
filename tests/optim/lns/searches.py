"""Running a search in each of its ways, on days of any size."""

import pytest
from hypothesis import strategies as st

from optim.budget import Allowance
from optim.lns import side_by_side
from optim.lns.solver import Solver

ways = st.sampled_from(["whole", "twins", "parts"])


def improved(snapshot, moves, way):
    solver = Solver(snapshot, {}, side_by_side=way != "whole")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(side_by_side, "FEWEST_MOVES", 2)
        if way == "parts":
            patch.setattr(side_by_side, "parts_wanted", lambda _: 2 + 2 * (moves > 100))
            patch.setattr(side_by_side, "round_size", lambda _: moves // 4)
        if moves:
            solver.improve(Allowance(moves))
    return solver


def current_routes(annealing):
    """Yield each tour's vehicle and stops as they now are, with the tour and its van."""
    search = annealing.search
    for index, tour, van in zip(annealing.vehicles, search.tours, search.vans, strict=True):
        route, node = [], tour["head"]
        while (node := search.nodes["next"][node]) != tour["tail"]:
            route.append(int(search.demands["stop"][node]))
        yield index, route, tour, van
