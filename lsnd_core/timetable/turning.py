"""Writing a service from another of its calls. Solvers work from the canonical one, whichever was given."""

from collections.abc import Sequence
from typing import TypeVar

from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.design import Design, Network, canonical
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.voyage import sail
from lsnd_core.timetable.connections import hour_of_week
from lsnd_core.timetable.waits import with_waits

_Item = TypeVar("_Item")


class Turn:
    """From a network as it is written to its canonical form, and back.

    A service with a given start_h stays as it is, since that is the hour of its own first call.
    """

    def __init__(self, written: Network) -> None:
        self._calls = [len(design.rotation) for design in written]
        self._firsts = [
            next(at for at in range(calls) if _from(design.rotation, at) == canonical(design.rotation))
            if design.start_h is None
            else 0
            for design, calls in zip(written, self._calls, strict=True)
        ]
        self.network = tuple(turned(design, at) for design, at in zip(written, self._firsts, strict=True))

    def cargo(self, written: Sequence[Shipment]) -> tuple[Shipment, ...]:
        """Shipments on the written network, as they ride the canonical one. Others are left out."""
        own = [one for one in written if all(ride.service < len(self._calls) for ride in one.path)]
        return self._renumbered(own, self._firsts)

    def arrivals_h(self, written: Sequence[Sequence[float]]) -> list[list[float]]:
        """A timetable of the written network, from each canonical first call. Designs give their ships."""
        return [
            [*hours[first:], *(hour + HOURS_PER_WEEK * (design.ships or 0) for hour in hours[:first])]
            for hours, first, design in zip(written, self._firsts, self.network, strict=True)
        ]

    def back(self, problem: Problem, plan: Plan) -> Plan:
        """A plan of the canonical network as it was written, with every call at the same hour of the week."""
        if not any(self._firsts):
            return plan
        firsts = [-first % calls for first, calls in zip(self._firsts, self._calls, strict=True)]
        services = []
        for service, legs, first in zip(plan.services, sail(problem, plan), firsts, strict=True):
            if first:
                waits_h = [max(leg.waiting_h, 0.0) for leg in _from(tuple(legs), first)]
                start_h = hour_of_week(service.start_h + legs[first].arrival_h)
                written = service._replace(
                    rotation=_from(service.rotation, first), legs=_from(service.legs, first)
                )
                services.append(with_waits(written, waits_h, start_h))
            else:
                services.append(service)
        return Plan(tuple(services), self._renumbered(plan.cargo, firsts))

    def _renumbered(self, cargo: Sequence[Shipment], firsts: list[int]) -> tuple[Shipment, ...]:
        def renumbered(service: int, load_call: int, discharge_call: int) -> Ride:
            first, calls = firsts[service], self._calls[service]
            return Ride(service, (load_call - first) % calls, (discharge_call - first) % calls)

        return tuple(
            Shipment(lot, teu, tuple(renumbered(*ride) for ride in path)) for lot, teu, path in cargo
        )


def turned(design: Design, first: int) -> Design:
    """The same design, written from another of its calls. Its start_h is left as it is."""
    return design._replace(
        rotation=_from(design.rotation, first),
        legs=design.legs and _from(design.legs, first),
        passages=design.passages and _from(design.passages, first),
    )


def _from(cycle: tuple[_Item, ...], first: int) -> tuple[_Item, ...]:
    return cycle[first:] + cycle[:first]
