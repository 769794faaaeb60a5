"""What the solver decides: weekly services, and the cargo that rides them."""

from typing import NamedTuple

from lsnd_core.model.design import Rotation
from lsnd_core.model.problem import Passage


class Leg(NamedTuple):
    """How a service gets from one call to the next."""

    passage: Passage
    speed_eca_kn: float
    speed_open_kn: float
    waiting_h: float = 0.0  # before the next arrival; the last leg also waits out any hours left over


class Service(NamedTuple):
    rotation: Rotation
    vessel: int
    ships: int
    legs: tuple[Leg, ...]  # from each call
    start_h: float = 0.0  # the hour of the week, from Monday 00:00 UTC, at which it reaches call 0

    @property
    def speed_eca_kn(self) -> float:
        return _mean_kn([(leg.passage.eca_nm, leg.speed_eca_kn) for leg in self.legs])

    @property
    def speed_open_kn(self) -> float:
        return _mean_kn([(leg.passage.open_nm, leg.speed_open_kn) for leg in self.legs])


def _mean_kn(stretches: list[tuple[float, float]]) -> float:
    """Miles over hours. A zone without miles keeps the least speed that its legs name."""
    speeds = {kn for nm, kn in stretches if nm} or {min(kn for _, kn in stretches)}
    if len(speeds) == 1:
        return speeds.pop()
    return sum(nm for nm, _ in stretches) / sum(nm / kn for nm, kn in stretches)


class Ride(NamedTuple):
    """A stretch aboard one service, between two positions in its rotation."""

    service: int
    load_call: int
    discharge_call: int


class Shipment(NamedTuple):
    """The part of a lot that takes one path."""

    lot: int
    teu: float
    path: tuple[Ride, ...]


class Plan(NamedTuple):
    services: tuple[Service, ...]
    cargo: tuple[Shipment, ...]
    pooled_buffer: bool = False  # as warehouse format 1 has it: all of buffer_h is waited before call 0
