"""Every single change to today's services, and the fleets that could sail each."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.design import Design, Network, Rotation, canonical, leg_ends
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.rules import rotation_faults
from lsnd_core.solution import Priced
from lsnd_core.timetable.connections import hour_of_week


class Kind(StrEnum):
    ADD_CALL = "add call"
    DROP_CALL = "drop call"
    MOVE_CALL = "move call"
    ADD_SHIP = "add ship"
    REMOVE_SHIP = "remove ship"
    CHANGE_CLASS = "change class"


_CALLS_CHANGED = {Kind.ADD_CALL: 1, Kind.DROP_CALL: 1, Kind.MOVE_CALL: 2}  # as max_changes counts them


class Change(NamedTuple):
    kind: Kind
    service: int
    rotation: Rotation  # as it becomes
    old_call: int | None = None  # the call that is dropped or moved, in today's rotation
    new_call: int | None = None  # the call that is added or moved, in the new one
    vessel: int | None = None  # the new class

    @property
    def idea(self) -> tuple[object, ...]:
        """The same for changes that differ only in where a call goes."""
        port = None if self.new_call is None else self.rotation[self.new_call]
        return self.kind, self.service, port, self.old_call, self.vessel


def with_free_speeds(problem: Problem, today: Priced) -> Network:
    """Today's services with the classes and ships that they sail with. Only locked ones keep their speeds."""
    return tuple(
        (
            design if design.locked else design._replace(speed_eca_kn=None, speed_open_kn=None, legs=None)
        )._replace(vessel=service.vessel, ships=service.ships)
        for design, service in zip(problem.today, today.plan.services, strict=True)
    )


def single_changes(problem: Problem) -> list[Change]:
    """Those of the services that are not locked. Changes that give the same services appear once."""
    changes: list[Change] = []
    for service, design in enumerate(problem.today):
        if design.locked or design in problem.today[:service]:
            continue
        changes += _fleet_changes(problem, service, design)
        seen = {canonical(design.rotation)}
        for change in _call_changes(problem, service, design.rotation):
            if _is_allowed(problem, change) and (cycle := canonical(change.rotation)) not in seen:
                seen.add(cycle)
                changes.append(change)
    return changes


def _fleet_changes(problem: Problem, service: int, design: Design) -> Iterator[Change]:
    """Where the table leaves a choice open, today's services have the best already."""
    if design.ships is not None:
        yield from (Change(kind, service, design.rotation) for kind in (Kind.ADD_SHIP, Kind.REMOVE_SHIP))
    for vessel in range(len(problem.vessels)):
        if design.vessel not in (None, vessel):
            yield Change(Kind.CHANGE_CLASS, service, design.rotation, vessel=vessel)


def _call_changes(problem: Problem, service: int, rotation: Rotation) -> Iterator[Change]:
    for port in range(len(problem.ports)):
        for at in range(1, len(rotation) + 1):
            yield Change(Kind.ADD_CALL, service, (*rotation[:at], port, *rotation[at:]), new_call=at)
    for call, port in enumerate(rotation):
        rest = rotation[:call] + rotation[call + 1 :]
        yield Change(Kind.DROP_CALL, service, rest, old_call=call)
        for at in range(1, len(rest) + 1):
            yield Change(Kind.MOVE_CALL, service, (*rest[:at], port, *rest[at:]), call, at)


def _is_allowed(problem: Problem, change: Change) -> bool:
    most = problem.parameters.max_changes
    if problem.keep_rotation or (most is not None and _CALLS_CHANGED[change.kind] > most):
        return False
    return not any(rotation_faults(problem, change.rotation))


class Fleets:
    """The designs that a change may give its service: one for each class and number of ships worth trying."""

    def __init__(self, problem: Problem, today: Priced) -> None:
        self._problem, self._today, self.held = problem, today, with_free_speeds(problem, today)

    def network(self, service: int, design: Design) -> Network:
        return (*self.held[:service], design, *self.held[service + 1 :])

    def designs(self, change: Change) -> list[Design]:
        problem, given = self._problem, self._problem.today[change.service]
        design, sailed = self._rerouted(change), self._today.plan.services[change.service]
        if change.kind in (Kind.ADD_SHIP, Kind.REMOVE_SHIP):
            ships = sailed.ships + (1 if change.kind == Kind.ADD_SHIP else -1)
            is_possible = 1 <= ships <= self._most_ships(change.service, sailed.vessel)
            return [design._replace(ships=ships)] if is_possible else []
        vessel = given.vessel if change.vessel is None else change.vessel
        return [
            design._replace(vessel=each, ships=ships)
            for each in (range(len(problem.vessels)) if vessel is None else [vessel])
            for ships in self._ships(change, each)
        ]

    def _ships(self, change: Change, vessel: int) -> list[int | None]:
        """Today's number first, and then those that keep about today's pace."""
        problem, sailed = self._problem, self._today.plan.services[change.service]
        most = self._most_ships(change.service, vessel)
        is_open = vessel != sailed.vessel or problem.today[change.service].ships is None
        if is_open and not problem.is_timed:
            return [None] if most else []
        nm, old_nm = (
            sum(problem.distance_nm.item(*ends) for ends in leg_ends(rotation))
            for rotation in (change.rotation, sailed.rotation)
        )
        more_h = (len(change.rotation) - len(sailed.rotation)) * problem.parameters.hours_per_call
        more_h += (nm - old_nm) / sailed.speed_open_kn
        paced, reach = min(sailed.ships + round(more_h / HOURS_PER_WEEK), most), 1 + is_open
        near = dict.fromkeys([sailed.ships, *range(paced - reach, paced + reach + 1)])
        return [ships for ships in near if 1 <= ships <= most]

    def _most_ships(self, service: int, vessel: int) -> int:
        """What the other services leave of the class."""
        others = (one for at, one in enumerate(self._today.plan.services) if at != service)
        most, available = self._problem.parameters.max_ships, self._problem.vessels[vessel].available
        if available is not None:
            available -= sum(one.ships for one in others if one.vessel == vessel)
        return min(limit for limit in (most, available, 10_000) if limit is not None)

    def _rerouted(self, change: Change) -> Design:
        """The service on its new rotation, by the passages and at the hours that the table gives it."""
        design = self.held[change.service]
        if change.old_call == 0 and design.start_h is not None:  # The hour is now that of the next call.
            next_h = self._today.statement.legs[change.service][1].arrival_h
            design = design._replace(start_h=hour_of_week(design.start_h + next_h))
        if design.passages and any(name is not None for name in design.passages):
            passages = tuple(self._passage(design, *ends) for ends in leg_ends(change.rotation))
            return design._replace(rotation=change.rotation, passages=passages)
        return design._replace(rotation=change.rotation, passages=None)

    def _passage(self, design: Design, start: int, end: int) -> str | None:
        """A new leg goes as the nearest old one does, so that a change of call is no change of canal."""
        problem, old = self._problem, dict(zip(leg_ends(design.rotation), design.passages or (), strict=True))
        if (start, end) in old:
            return old[start, end]
        offered, nm = {one.name for one in problem.passages_between(start, end)}, problem.distance_nm
        alike = [ends for ends, name in old.items() if name in offered]
        return old[min(alike, key=lambda ends: nm[ends[0], start] + nm[ends[1], end])] if alike else None
