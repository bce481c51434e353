"""One driver a vehicle: wait for orders, load, drive, unload, rest, and be home in time."""

import math

from agents.alarm import Alarm
from agents.breakdowns import break_down, lies_ahead
from agents.breaks import Span, due_before, due_before_service, over_by
from agents.clock import Process, Turn
from agents.docks import Docks
from agents.world import World
from sim.log.availability import duty_of, of_use_until
from sim.log.records import BROKEN, DRIVING, IDLE, LOADING, QUEUEING, UNLOADING, WAITING
from sim.model.disruptions import Breakdown
from sim.model.duty import FRESH
from sim.model.instance import DEPOT
from sim.model.pricing import patience
from sim.model.routes import go_home_by

_NEVER = Breakdown(math.inf, math.inf)
_RELOCATING = {"relocating": True}


class Driver:
    """Each step starts from the vehicle's state, so a driver can take over at any moment."""

    def __init__(self, world: World, number: int, drivers: "Drivers") -> None:
        self._world, self._number, self._drivers = world, number, drivers
        self._view = view = world.day.view_of(number - 1)
        self._clock, self._has_breaks = world.clock, bool(view.vehicle_type.breaks)
        self._leaves_at_once = world.day.has_plain_fleet
        # Once home, a vehicle without reloads could not stand in for one that breaks down.
        self._is_reserve = world.draws.has_breakdowns and not view.vehicle_type.reloads
        self._stops, self._names = world.day.stops, world.names
        self._log = world.log.bind(vehicle=number)
        self._vehicle = world.state.vehicles[number]
        self.alarm = Alarm(world.clock)
        self._without_rush = 0.0  # when the current drive would end, but for rush hours
        self._breakdown = world.draws.breakdowns.get(number, _NEVER)
        is_at_risk = lies_ahead(self._breakdown.time, self._vehicle, world.clock.now)
        self._breaks_at = self._breakdown.time if is_at_risk else math.inf

    def work(self) -> Process:
        vehicle, clock = self._vehicle, self._clock
        yield clock.timeout(0)
        if vehicle.activity is IDLE:  # in a fork, its trip may just have been cancelled
            self._drivers.docks.leave(self._number)
        while True:
            activity = vehicle.activity
            if activity is DRIVING:
                yield clock.at(self._time_of_arrival())
                self._arrive()
            elif activity is UNLOADING:
                yield clock.at(self._end_of_unloading())
                self._finish_unloading()
            elif activity is BROKEN:
                yield clock.at(vehicle.due)
                self._log.record("repair")
                self._world.notify_dispatcher("disruption")
            elif activity is QUEUEING:
                yield from self._wait_for_dock()
            elif activity is LOADING:
                yield from self._load()
            elif (now := clock.now) >= self._breaks_at:
                self._break_down()
            elif vehicle.sent_to:
                yield from self._go_on(vehicle.sent_to, now)
            elif activity is IDLE and vehicle.queue and self._leaves_at_once:
                self._set_off(vehicle.queue[0], now)
            elif activity is IDLE and vehicle.queue:
                yield from self._go_on(vehicle.queue[0], now)
            elif now < (until := self._end_of_waiting(now)):
                yield from self.alarm.sleep_until(min(until, self._breaks_at))
            elif activity is IDLE:
                yield from self._go_on(DEPOT, now)
            else:
                self._start_unloading()

    def _end_of_waiting(self, now: float) -> float:
        """Return when the service may start; or, without orders, when it is time to go home."""
        view, vehicle = self._view, self._vehicle
        if vehicle.activity is WAITING:
            opens = self._stops[vehicle.stop].earliest
            return over_by(opens, due_before_service(view, vehicle)) if self._has_breaks else opens
        if vehicle.stop == DEPOT or vehicle.cargo.owed or not self._drivers.go_home:
            return math.inf
        until = min(self._work_may_come_until(now), self._pays_to_stay_until())
        if until <= now:
            return until
        duty = duty_of(view, vehicle) if view.has_duty_rules else FRESH
        return min(until, go_home_by(view, vehicle.stop, duty))

    def _pays_to_stay_until(self) -> float:
        vehicle = self._vehicle
        if math.isinf(longest := patience(self._view, vehicle.stop)):
            return math.inf
        self._drivers.idle.add(self._number)
        last = vehicle.visits[-1]
        idle_since = last.arrive if last.finish is None else last.finish
        assert idle_since is not None
        return math.inf if any(vehicle.route) else idle_since + longest

    def _work_may_come_until(self, now: float) -> float:
        """The driver asks again at that time, and whenever there is less left to do."""
        world, vehicle = self._world, self._vehicle
        if now < self._drivers.cut_off:
            return self._drivers.cut_off
        self._drivers.idle.add(self._number)
        if any(vehicle.route):
            return math.inf
        if self._is_reserve and any(map(world.state.committed_to, world.state.vehicles.values())):
            return math.inf
        return of_use_until(world.state, self._view, vehicle, now)

    def _go_on(self, target: int, now: float) -> Process:
        """Wait for the shift and the breaks that are due; or else load, or set off."""
        view, vehicle = self._view, self._vehicle
        ready = max(now, view.starts, vehicle.not_before)
        breaks = due_before(view, vehicle, ready, view.legs.duration(vehicle.stop, target))
        if now < (ready := over_by(ready, breaks)):
            yield from self.alarm.sleep_until(min(ready, self._breaks_at))
            return
        self._report_breaks(breaks)
        if vehicle.stop != DEPOT or not view.depot.loading_time:
            self._set_off(target, now)
        elif (dock := self._drivers.docks.request(self._number)) and not dock.triggered:
            self._log.record("queue")
        else:
            self._start_loading()

    def _report_breaks(self, breaks: list[Span]) -> None:
        for start, end in breaks:
            self._log.record("break", start=start, end=end)

    def _wait_for_dock(self) -> Process:
        docks = self._drivers.docks
        if (dock := docks.request(self._number)) and not dock.triggered:
            yield from self.alarm.wait_for(dock)
            yield self._clock.timeout(0)  # a claim that a fork restored has no turn of its own
        if self._vehicle.activity is not QUEUEING:  # its trip was cancelled
            docks.leave(self._number)
        elif dock is None or dock.triggered:
            self._start_loading()

    def _start_loading(self) -> None:
        self._log.record("load_start", due=self._clock.now + self._view.depot.loading_time)

    def _load(self) -> Process:
        """A loading ends early if its whole trip is cancelled."""
        vehicle = self._vehicle
        while vehicle.has_orders and self._clock.now < vehicle.due:
            yield from self.alarm.sleep_until(vehicle.due)
        self._log.record("load_end")
        self._drivers.docks.leave(self._number)
        if vehicle.has_orders:
            self._set_off(vehicle.sent_to or vehicle.queue[0], vehicle.paused_at)

    def _set_off(self, target: int, since: float) -> None:
        """From the depot, `since` is when the loading began, so that the sum is the plan's own."""
        here, legs = self._vehicle.stop, self._view.legs
        distance, duration = legs.leg(here, target)
        if here == DEPOT and self._view.depot.loading_time:
            duration = legs.duration(here, target)
        named = self._names[target] | _RELOCATING if self._vehicle.sent_to else self._names[target]
        self._log.record("depart", **named, distance=distance, due=since + duration)

    def _time_of_arrival(self) -> float:
        vehicle, draws, visit = self._vehicle, self._world.draws, self._vehicle.visits[-1]
        assert visit.depart is not None
        factor = draws.travel_factor(vehicle.stop, visit.stop)
        self._without_rush = vehicle.due + (factor - 1) * (vehicle.due - visit.depart)
        return draws.arrival(visit.depart, self._without_rush)

    def _arrive(self) -> None:
        vehicle, now = self._vehicle, self._clock.now
        if now != vehicle.due:
            self._report_delay("travel", self._without_rush - vehicle.due)
            self._report_delay("rush_hour", now - self._without_rush)
        visit = vehicle.visits[-1]
        named = self._names[visit.stop]
        self._log.record("arrive", **(named | _RELOCATING if visit.is_relocation else named))
        if vehicle.stop == DEPOT:
            has_more = vehicle.queue or vehicle.route
            self._log.record("reload" if has_more else "return")

    def _start_unloading(self) -> None:
        world, stop = self._world, self._vehicle.stop
        if world.draws.cancellations and self._is_turned_away(stop):
            return
        if self._has_breaks:
            self._report_breaks(due_before_service(self._view, self._vehicle))
        self._log.record("unload_start", **self._names[stop])

    def _is_turned_away(self, stop: int) -> bool:
        """A customer who has not yet cancelled says so at the door, too late for a pair."""
        world, day = self._world, self._world.day
        if (first := day.first_stop(stop)) not in world.draws.cancellations:
            return False
        if first != stop:
            world.cancel_too_late(first)
        if day.partners[stop]:
            return False
        world.log.record("cancel", request=day.request_at[stop].id, drive_through=False)
        world.notify_dispatcher("disruption")
        self._drivers.wake_reserves()
        return True

    def _end_of_unloading(self) -> float:
        visit = self._vehicle.visits[-1]
        assert visit.start is not None
        service = self._stops[visit.stop].service
        return visit.start + service * self._world.draws.service_factor[visit.stop]

    def _finish_unloading(self) -> None:
        vehicle, now = self._vehicle, self._clock.now
        if now != vehicle.due:
            self._report_delay("service", now - vehicle.due)
        self._log.record("unload_end", **self._names[vehicle.stop])
        self._drivers.wake_reserves()

    def _report_delay(self, cause: str, by: float) -> None:
        if by:
            self._log.record("delay", cause=cause, by=by)

    def _break_down(self) -> None:
        self._breaks_at = math.inf
        if self._view.vehicle_type.vehicles is None and not self._vehicle.visits:
            return  # an unlimited fleet would never have sent this one out
        break_down(self._world, self._number, self._breakdown.repair_time)
        self._drivers.wake_idle()


class Drivers:
    """A driver comes on duty when first needed, so an unlimited fleet costs nothing."""

    def __init__(self, world: World, *, go_home: bool = True) -> None:
        self._world, self.go_home = world, go_home
        self.cut_off = world.policy.cut_off(world.day)
        self._on_duty: dict[int, Driver] = {}
        self.idle: set[int] = set()  # on the road, in case work comes
        self.docks, day = Docks(world), world.day
        all_reload = all(kind.reloads for kind in day.vehicle_types)
        self._keeps_reserves = world.draws.has_breakdowns and not all_reload
        at_risk = (n for n in world.draws.breakdowns if day.view_of(n - 1).vehicle_type.vehicles)
        for number in sorted({*world.state.vehicles, *at_risk}):
            self.call(number)

    def call(self, number: int) -> None:
        """Tell a driver that the vehicle's committed stops have changed."""
        if driver := self._on_duty.get(number):
            driver.alarm.ring()
        else:
            driver = self._on_duty[number] = Driver(self._world, number, self)
            self._world.clock.start(driver.work(), Turn.DRIVERS + number)

    def wake_idle(self) -> None:
        """Let the drivers who wait for work see whether any can still come."""
        while self.idle:
            self.call(self.idle.pop())

    def wake_reserves(self) -> None:
        """A committed stop is done, which matters only to those who wait for a breakdown."""
        if self._keeps_reserves:
            self.wake_idle()
