import sys

import pytest
from numba.core.dispatcher import Dispatcher

from dvrplab.days.dispatching import simulate
from dvrplab.days.warm_up import warm_up
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import prepare

LATE = {"t_co": 1, "after_cut_off": "refuse"}
DAYS = {
    "plain": {},
    "windows": {"generate.window": 0.3},
    "plain with futures": LATE | {"forecast.history": "generated", "fleet.vehicles": 2},
    "parcels": LATE | {"loading": "per_request", "fleet.capacity": 40},
    "costs": {"costs": {"per_distance": 1, "per_vehicle": 200}},
    "pairs": {"generate.kind": "meals", "forecast.history": "generated", "fleet.vehicles": 2},
}


def kernels():
    modules = [module for name, module in sys.modules.items() if name.startswith("optim.")]
    values = (value for module in modules for value in vars(module).values())
    return {value for value in values if isinstance(value, Dispatcher)}


@pytest.mark.parametrize("name", DAYS)
def test_a_day_calls_no_kernel_with_types_that_its_warm_up_did_not(name, monkeypatch):
    keys = {"generate.requests": 25, "n_ts": 10, "optimizer.evaluations": 30_000}
    setup, choice = prepare(draft_of(keys, DAYS[name]))
    choice.build()
    calls = set()
    for kernel in kernels():
        spy = _spy(kernel, calls)
        for module in [m for n, m in sys.modules.items() if n.startswith("optim.")]:
            for key in [key for key, value in vars(module).items() if value is kernel]:
                monkeypatch.setitem(vars(module), key, spy)
    monkeypatch.setattr("dvrplab.days.warm_up._warm", set())
    warm_up(choice, setup)
    warmed = set(calls)
    simulate(setup, choice)
    assert warmed and [kernel.__name__ for kernel, _ in calls - warmed] == []


def _spy(kernel, calls):
    """Python goes through it, and a kernel that is being compiled sees the real one."""

    def spy(*arguments):
        calls.add((kernel, tuple(map(kernel.typeof_pyval, arguments))))
        return kernel(*arguments)

    spy._numba_type_ = kernel._numba_type_
    return spy
