"""Each service's hour of the week, and the place of its spare hours, so that transfers are short.

Every move shifts some calls by the same hours. A transfer between a call that moves and one that stays is
then a sawtooth in those hours, so the best shift makes some connection just in time, or uses up a wait.
"""

from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from lsnd_core.model.constants import HOURS_PER_WEEK, SLACK_H, Floats
from lsnd_core.model.design import Network
from lsnd_core.model.plan import Plan
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.transit import Clock
from lsnd_core.pricing.voyage import sail
from lsnd_core.timetable.waits import waits_cheaply, with_waits

Mask = NDArray[np.bool_]

_LEAST_GAIN_TEU_H = 1e-2
_MOST_PASSES = 8
_SETTLED = 0.01  # A pass that saves no more than this share of the time on the quay is the last.
_ON_TIME_H = SLACK_H / 2  # A departure this much too early is rounding, and the cargo makes it.


def connected(problem: Problem, plan: Plan, network: Network, least_waits_h: list[list[float]]) -> Plan:
    """The plan with a timetable that such moves barely improve. A start that a design gives is kept."""
    if problem.parameters.fixed_transfer_h is not None or all(len(one.path) < 2 for one in plan.cargo):
        return plan
    timetable = _Timetable(problem, plan, network, least_waits_h)
    for _ in range(_MOST_PASSES):
        saved_teu_h = timetable.saved_teu_h
        timetable.shift_services()
        timetable.move_waits()
        if timetable.saved_teu_h - saved_teu_h <= _SETTLED * timetable.transfer_teu_h():
            break
    return timetable.plan()


def hour_of_week(hours: float) -> float:
    """From 0 to under 168, also where rounding leaves `hours` a hair short of a Monday."""
    return max(0.0, (hours + 1e-9) % HOURS_PER_WEEK - 1e-9)


class _Timetable:
    """Arrays have an entry for each call of each service in turn, or for each pair that cargo connects."""

    def __init__(self, problem: Problem, plan: Plan, network: Network, least_h: list[list[float]]) -> None:
        voyages = sail(problem, plan)
        clock, calls = Clock(problem, plan, voyages), [len(legs) for legs in voyages]
        self._plan, self._first = plan, np.cumsum([0, *calls]).tolist()
        self._service = np.repeat(np.arange(len(calls)), calls)
        self._is_fixed = np.array([design.start_h is not None for design in network])
        self._aboard_teu = np.array([leg.aboard_teu for legs in voyages for leg in legs])
        self._is_cheap = np.concatenate([waits_cheaply(problem, service) for service in plan.services])
        self._least_h = np.concatenate(least_h)
        waits_h = np.array([leg.waiting_h for legs in voyages for leg in legs])
        self._spare_h = np.maximum(waits_h - self._least_h, 0.0)
        self._shift_h = np.zeros(len(self._service))
        self.saved_teu_h = 0.0
        teu: dict[tuple[int, int], float] = defaultdict(float)
        for shipment in plan.cargo:
            for off, on in pairwise(shipment.path):
                pair = self._first[off.service] + off.discharge_call, self._first[on.service] + on.load_call
                teu[pair] += shipment.teu
        self._landing, self._boarding = np.array(sorted(teu)).T
        self._teu = np.array([teu[pair] for pair in sorted(teu)])
        ready_h = np.concatenate(clock.arrival_h)[self._landing] + problem.parameters.min_connection_h
        self._first_gap_h = np.concatenate(clock.departure_h)[self._boarding] - ready_h

    def transfer_teu_h(self) -> float:
        """The time that cargo spends on the quay, beyond the least for a connection."""
        return float((self._gap_h() + _ON_TIME_H) % HOURS_PER_WEEK @ self._teu)

    def shift_services(self) -> None:
        """Shift each service, and each group as the heaviest connections join them up."""
        group = np.arange(len(self._is_fixed))
        for service in group.tolist():
            self._shift_together(group == service)
        between = np.zeros((len(group), len(group)))
        np.add.at(between, (self._service[self._landing], self._service[self._boarding]), self._teu)
        between += between.T
        while (apart := np.where(group[:, None] != group, between.round(3), 0.0)).any():
            one, other = np.unravel_index(apart.argmax(), apart.shape)
            self._shift_together(group == group[other])
            group[group == group[other]] = group[one]
            self._shift_together(group == group[one])

    def move_waits(self) -> None:
        """Move spare hours between two cheap legs of a service, shifting the calls on either side of them."""
        spare_h = self._spare_h
        for service, (first, end) in enumerate(pairwise(self._first)):
            for before, after in combinations([leg for leg in range(first, end) if self._is_cheap[leg]], 2):
                if spare_h[before] + spare_h[after] <= SLACK_H:
                    continue
                between = np.zeros(len(spare_h), bool)
                between[before + 1 : after + 1] = True
                sides = [(between, before, after)]
                if not self._is_fixed[service]:
                    sides.append(((self._service == service) & ~between, after, before))
                for calls, longer, shorter in sides:
                    delayed_teu = self._aboard_teu[longer] - self._aboard_teu[shorter]
                    hours = self._shift(calls, -spare_h[longer], spare_h[shorter], delayed_teu)
                    spare_h[longer] += hours
                    spare_h[shorter] -= hours

    def plan(self) -> Plan:
        services, waits_h = [], (self._least_h + self._spare_h).tolist()
        for service, (first, end) in zip(self._plan.services, pairwise(self._first), strict=True):
            shift_h = self._shift_h.item(first)
            start_h = hour_of_week(service.start_h + shift_h) if shift_h else service.start_h
            services.append(with_waits(service, waits_h[first:end], start_h))
        return self._plan._replace(services=tuple(services))

    def _shift_together(self, services: Mask) -> None:
        """Where one of them is fixed, shifting all the others does as well."""
        if self._is_fixed[services].any():
            services = ~services & ~self._is_fixed
        self._shift(services[self._service], 0.0, HOURS_PER_WEEK, 0.0)

    def _gap_h(self) -> Floats:
        """From when cargo is ready to a departure of its next ship, in any week."""
        return np.asarray(self._first_gap_h + self._shift_h[self._boarding] - self._shift_h[self._landing])

    def _shift(self, calls: Mask, least_h: float, most_h: float, delayed_teu: float) -> float:
        """Make the calls later by the best hours in a range, each of which also delays some TEU at sea."""
        sign = calls[self._boarding].astype(float) - calls[self._landing]
        crossing = np.flatnonzero(sign)
        sign, gap_h = sign[crossing], self._gap_h()[crossing]
        just_in_time_h = -sign * gap_h
        trials = [np.array([0.0, least_h, most_h]), least_h + (just_in_time_h - least_h) % HOURS_PER_WEEK]
        if most_h - least_h > HOURS_PER_WEEK:  # The best may then be the last such shift, and not the first.
            trials.append(most_h - (most_h - just_in_time_h) % HOURS_PER_WEEK)
        trials_h = np.concatenate(trials)
        trials_h = trials_h[(least_h <= trials_h) & (trials_h <= most_h)]
        weeks = (gap_h + _ON_TIME_H + np.outer(trials_h, sign)) / HOURS_PER_WEEK
        on_quay_h = HOURS_PER_WEEK * (weeks - np.floor(weeks))
        teu_h = on_quay_h @ self._teu[crossing] + delayed_teu * trials_h
        best = int(np.argmax(teu_h <= teu_h.min() + _LEAST_GAIN_TEU_H))
        hours = float(trials_h[best])
        self.saved_teu_h += teu_h[0] - teu_h[best]
        self._shift_h[calls] += hours
        return hours
