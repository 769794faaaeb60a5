"""Services of given classes and ships, and what a timetable makes of them.

Calls are numbered through all services in turn. A timetable is an array of hours from a Monday at 00:00: the
arrival at each call, and then the departure from each. Along a service they rise.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsnd_core.costs.round_trip import RoundTrip
from lsnd_core.costs.ships import ownership_usd
from lsnd_core.costs.voyage import Runs, Voyage
from lsnd_core.model.constants import HOURS_PER_WEEK, SLACK_H, Floats, Ints
from lsnd_core.model.design import Rotation, leg_ends
from lsnd_core.model.plan import Leg, Service
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.paths import Calls, Paths, runs_of
from lsnd_core.network.exact.timed.co2 import Co2Limits
from lsnd_core.timetable.connections import hour_of_week

GRACE_H = SLACK_H / 2  # A limit or a connection that is missed by this much is kept.


class Deployed(NamedTuple):
    """A service whose class and ships are chosen."""

    rotation: Rotation
    voyage: Voyage
    ships: int
    start_h: float | None


class TimedNetwork:
    def __init__(self, problem: Problem, services: Sequence[Deployed]) -> None:
        self.problem, self.services = problem, services
        self.calls = calls = Calls(problem, [service.rotation for service in services])
        self.size = len(calls.nm)
        self.next = calls.ahead(np.arange(self.size), 1)
        voyages = [service.voyage for service in services]
        counts = np.array([len(each.runs.nm) for each in voyages])
        self.runs = Runs(*map(np.concatenate, zip(*(each.runs for each in voyages), strict=True)))
        self.run = np.concatenate([each.run for each in voyages]) + (counts.cumsum() - counts)[calls.service]
        self.share = np.concatenate([each.share for each in voyages])
        self.least_wait_h = np.concatenate([each.least_wait_h for each in voyages])
        self.quickest_leg_h = self.share * self.runs.hours(self.runs.max_kn)[self.run] + self.least_wait_h
        trips = [each.trip for each in voyages]
        self.capacity_teu = np.array([trip.ship.capacity_teu for trip in trips])[calls.service]
        self.idle_usd_per_h = np.concatenate([each.idle_usd_per_h for each in voyages])  # [run]
        # What an hour in port, and one on a leg, costs over an hour where its service waits most cheaply.
        self.port_extra_usd = np.concatenate([trip.prices.port_extra_usd_per_h for trip in trips])
        wait_extra_usd = np.concatenate([trip.prices.wait_extra_usd_per_h for trip in trips])
        self.time_usd = np.append(-self.port_extra_usd, self.port_extra_usd - wait_extra_usd)  # of each time
        self.time_usd[self.next] += wait_extra_usd
        week_h = HOURS_PER_WEEK * np.array([service.ships for service in services])
        needed_h = np.array([trip.fixed_h + trip.fastest_h for trip in trips])
        self.round_trip_h = np.maximum(week_h, needed_h)  # The rules forgive a rounding error.
        self.spare_h = self.round_trip_h - needed_h
        self.wrap_h = np.where(self.next <= np.arange(self.size), self.round_trip_h[calls.service], 0.0)
        self.fixed_usd = sum(
            trip.fixed_usd + each.ships * (trip.ship.ship_usd + HOURS_PER_WEEK * trip.ship.idle_usd_per_h)
            for trip, each in zip(trips, services, strict=True)
        )
        owning_usd = ownership_usd(problem, ((each.voyage.trip.vessel, each.ships) for each in services))
        self.fixed_usd += float(wait_extra_usd @ self.wrap_h) + owning_usd
        self.least_usd = owning_usd + sum(
            map(
                RoundTrip.usd, trips, [s.ships for s in services], self.spare_h + [t.fastest_h for t in trips]
            )
        )
        self.least_usd += float(
            self.spare_h @ np.minimum.reduceat(self.port_extra_usd.clip(max=0.0), calls.first)
        )
        self.limits = Co2Limits(problem, trips, week_h, self.runs, counts)
        self.is_hub = np.isfinite(calls.transfer_usd) & (np.bincount(calls.port)[calls.port] > 1)  # [call]
        self.connects = problem.parameters.fixed_transfer_h is None and bool(self.is_hub.any())
        # The first calls whose hour is settled. Where no connection depends on it, any hour will do.
        self.anchors = {
            int(first): service.start_h or 0.0
            for first, service in zip(calls.first, services, strict=True)
            if service.start_h is not None or not self.connects or len(services) == 1
        }

    @property
    def is_rigid(self) -> bool:
        """Whether there is only one timetable."""
        return len(self.anchors) == len(self.services) and bool(self.spare_h.max() < GRACE_H / 5)

    def stays_h(self, lifts_teu: Floats) -> Floats:
        port = self.calls.port
        return np.asarray(self.problem.hours_per_call[port] + self.problem.hours_per_lift[port] * lifts_teu)

    def legs_h(self, times: Floats) -> Floats:
        """From each departure to the next arrival."""
        return np.asarray(times[self.next] + self.wrap_h - times[self.size :])

    def steady(self, stays_h: Floats) -> Floats:
        """A timetable that shares each service's hours among its legs by their miles."""
        first, service = self.calls.first, self.calls.service
        left_h = self.round_trip_h - np.add.reduceat(stays_h + self.quickest_leg_h, first)
        nm = self.calls.nm + 1.0
        legs_h = self.quickest_leg_h + nm * (left_h / np.add.reduceat(nm, first))[service]
        before = np.cumsum(stays_h + legs_h) - stays_h - legs_h
        arrivals = before - before[self.calls.first][self.calls.service]
        return self.anchored(np.append(arrivals, arrivals + stays_h))

    def anchored(self, times: Floats) -> Floats:
        shifts_h = np.zeros(len(self.services))
        for call, hour in self.anchors.items():
            shifts_h[self.calls.service[call]] = hour - times[call]
        return self.shifted(times, shifts_h)

    def shifted(self, times: Floats, shifts_h: Floats) -> Floats:
        return np.asarray(times + np.tile(shifts_h[self.calls.service], 2))

    def run_hours(self, times: Floats) -> Floats:
        """The most hours that the timetable lets each run take."""
        hours, sailed = np.full(len(self.runs.nm), np.inf), self.share > 0
        at_sea_h = (self.legs_h(times) - self.least_wait_h)[sailed] / self.share[sailed]
        np.minimum.at(hours, self.run[sailed], at_sea_h)
        return np.asarray(hours.clip(self.runs.hours(self.runs.max_kn), self.runs.hours(self.runs.min_kn)))

    def speeds(self, times: Floats) -> Floats:
        return self.runs.speeds_at(self.runs.usd_per_h(self.run_hours(times)))

    def cost_usd(self, times: Floats) -> float:
        """With the fine for any CO2 over a limit."""
        kn = self.speeds(times)
        running_usd = self.runs.fuel_usd(kn).sum() - self.idle_usd_per_h @ self.runs.hours(kn)
        return float(self.fixed_usd + running_usd + self.time_usd @ times + self.limits.fine_usd(kn))

    def trimmed(self, load: Ints, discharge: Ints) -> tuple[Ints, Ints]:
        """The rides from their last call at the port of loading to their first at the port of discharge."""
        calls = self.calls
        ride, step = runs_of((discharge - load) % calls.length[calls.service[load]] + 1)
        port = calls.port[calls.ahead(load[ride], step)]
        on, off = np.zeros_like(load), np.full_like(load, self.size)
        np.minimum.at(off, ride, np.where(port == calls.port[discharge[ride]], step, self.size))
        np.maximum.at(on, ride, step * ((port == calls.port[load[ride]]) & (step < off[ride])))
        return calls.ahead(load, on), calls.ahead(load, off)

    def transfers_h(self, gap_h: Floats, grace_h: Floats | float) -> Floats:
        """How long transfers last, where a departure is `gap_h` after an arrival, give or take weeks."""
        given = self.problem.parameters
        if given.fixed_transfer_h is not None:
            return np.full(gap_h.shape, given.fixed_transfer_h)
        least_h = given.min_connection_h - grace_h
        return np.asarray((gap_h - least_h) % HOURS_PER_WEEK + least_h)

    def gaps_h(self, times: Floats, paths: Paths) -> Floats:
        """For each of the paths' transfers, the onward departure less the arrival."""
        onward = paths.onward
        return np.asarray(times[self.size + paths.load[onward]] - times[paths.discharge[onward - 1]])

    def transit_h(self, times: Floats, paths: Paths, transfers_h: Floats | None = None) -> Floats:
        if transfers_h is None:
            transfers_h = self.transfers_h(self.gaps_h(times, paths), GRACE_H)
        each = times[paths.discharge] - times[self.size + paths.load]
        each += (paths.discharge < paths.load) * self.round_trip_h[self.calls.service[paths.load]]
        each[paths.onward] += transfers_h
        return np.bincount(paths.path, each, len(paths.lot)).astype(float)

    def sailed(self, times: Floats) -> tuple[Service, ...]:
        kn = self.speeds(times)
        waits_h = np.maximum(
            self.legs_h(times) - self.share * self.runs.hours(kn)[self.run], self.least_wait_h
        )
        services = []
        for number, (rotation, voyage, ships, start_h) in enumerate(self.services):
            own = self.calls.legs_of(number)
            figures = (
                leg_ends(rotation),
                voyage.trip.choices,
                kn[self.run[own]].tolist(),
                waits_h[own].tolist(),
            )
            legs = tuple(
                Leg(self.problem.passages_between(*ends)[choice], eca_kn, max(eca_kn, open_kn), wait_h)
                for ends, choice, (eca_kn, open_kn), wait_h in zip(*figures, strict=True)
            )
            start_h = hour_of_week(times.item(own[0])) if start_h is None else start_h
            services.append(Service(rotation, voyage.trip.vessel, ships, legs, start_h))
        return tuple(services)
