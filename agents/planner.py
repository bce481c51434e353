"""An optimizer as `Simulation.dispatch` uses it: timed, and with another to fall back on."""

import time

from optim.protocol import Optimizer, Plan, Snapshot


class Planner:
    def __init__(self, optimizer: Optimizer, fallback: Optimizer | None = None) -> None:
        self._optimizer, self.fallback = optimizer, fallback
        self.seconds = 0.0

    def plan(self, snapshot: Snapshot) -> Plan:
        began = time.perf_counter()
        try:
            return self._optimizer.plan(snapshot)
        finally:
            self.seconds += time.perf_counter() - began
