"""How long cargo takes under a plan's timetables, on the paths that it takes and on those that it could."""

import math
from collections import defaultdict
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from lsnd_core.model.constants import HOURS_PER_WEEK, SLACK_H, SLACK_TEU, Floats
from lsnd_core.model.plan import Plan, Ride
from lsnd_core.model.problem import Lots, Problem
from lsnd_core.pricing.voyage import SailedLeg


class Clock:
    """The hours of a plan's calls, by service and call, from a Monday 00:00."""

    def __init__(self, problem: Problem, plan: Plan, voyages: list[list[SailedLeg]]) -> None:
        services = list(zip(plan.services, voyages, strict=True))
        self._given = problem.parameters
        self.arrival_h = [[service.start_h + leg.arrival_h for leg in legs] for service, legs in services]
        self.departure_h = [[service.start_h + leg.departure_h for leg in legs] for service, legs in services]
        self._round_trip_h = [HOURS_PER_WEEK * service.ships for service in plan.services]

    def transit_h(self, path: tuple[Ride, ...]) -> float:
        """From the ship's departure at the origin to the arrival at the destination."""
        hours, landed_h = 0.0, None
        for service, load_call, discharge_call in path:
            departure_h = self.departure_h[service][load_call]
            if landed_h is not None:
                hours += self.transfer_h(landed_h, departure_h)
            landed_h = self.arrival_h[service][discharge_call]
            hours += landed_h - departure_h
            if discharge_call < load_call:
                hours += self._round_trip_h[service]
        return hours

    def transfer_h(self, arrival_h: float, departure_h: float) -> float:
        """From one ship's arrival to the first weekly departure of the next that the cargo can make."""
        if self._given.fixed_transfer_h is not None:
            return self._given.fixed_transfer_h
        least_h = self._given.min_connection_h - SLACK_H
        return least_h + (departure_h - arrival_h - least_h) % HOURS_PER_WEEK


def late_after_days(lots: Lots) -> Floats:
    """When each lot begins to be late: at its target, or without one at once if its time has a price."""
    untargeted = np.where(lots.late_usd_per_teu_day > 0, 0.0, np.inf)
    return np.where(np.isnan(lots.target_transit_days), untargeted, lots.target_transit_days)


def is_too_slow(days: float, max_transit_days: float) -> bool:
    return days > max_transit_days + SLACK_H / 24


class Offer(NamedTuple):
    """A path between two ports."""

    days: float
    transfers_usd: float  # for a TEU


class Offers:
    """The paths of a plan that no other beats in both time and the cost of transfers."""

    def __init__(self, problem: Problem, plan: Plan, voyages: list[list[SailedLeg]]) -> None:
        clock = Clock(problem, plan, voyages)
        calls = [(service, call) for service, legs in enumerate(voyages) for call in range(len(legs))]
        number = {call: at for at, call in enumerate(calls)}
        self._calls_at: dict[int, list[int]] = defaultdict(list)
        for at, (service, call) in enumerate(calls):
            self._calls_at[plan.services[service].rotation[call]].append(at)
        # For the leg from each call: its hours, the port that it reaches, and whether it is full.
        self._legs: list[tuple[float, int, bool]] = []
        # And what cargo can do next: the call that it leaves from, the hours until then, and the fee.
        self._onward: list[list[tuple[int, float, float]]] = []
        for service, call in calls:
            rotation, vessel, *_ = plan.services[service]
            leg, reached = voyages[service][call], (call + 1) % len(rotation)
            is_full = leg.aboard_teu >= problem.vessels[vessel].capacity_teu - SLACK_TEU
            self._legs.append((leg.sailing_h + leg.waiting_h, rotation[reached], is_full))
            landed_h = clock.arrival_h[service][reached]
            onward = [(number[service, reached], clock.departure_h[service][reached] - landed_h, 0.0)]
            fees = problem.terminals.transship_usd_per_teu if problem.terminals else None
            if fees is not None and math.isfinite(fee := fees.item(rotation[reached])):
                for at in self._calls_at[rotation[reached]]:
                    departure_h = clock.departure_h[calls[at][0]][calls[at][1]]
                    onward.append((at, clock.transfer_h(landed_h, departure_h), fee))
            self._onward.append(onward)

    def from_port(self, origin: int, within_days: float, *, needs_room: bool) -> dict[int, list[Offer]]:
        """By destination, the quickest first. Beyond `within_days`, only the quickest is sure to be there."""
        within_h = 24 * within_days + SLACK_H
        offers: dict[int, list[Offer]] = defaultdict(list)
        cheapest = [math.inf] * len(self._legs)  # of the departures from each call so far
        departures = [(0.0, 0.0, call) for call in self._calls_at[origin]]
        while departures:
            hours, usd, call = heappop(departures)
            leg_h, port, is_full = self._legs[call]
            if usd >= cheapest[call] or (needs_room and is_full):
                continue
            hours += leg_h
            cheapest[call] = usd if hours <= within_h else -math.inf
            offers[port].append(Offer(hours / 24, usd))
            for onward, stay_h, fee in self._onward[call]:
                if usd + fee < cheapest[onward]:
                    heappush(departures, (hours + stay_h, usd + fee, onward))
        return {port: sorted(found) for port, found in offers.items()}
