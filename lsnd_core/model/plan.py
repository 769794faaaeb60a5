"""What the solver decides: weekly services, and the cargo that rides them."""

from typing import NamedTuple

from lsnd_core.model.problem import Rotation


class Service(NamedTuple):
    rotation: Rotation
    vessel: int
    ships: int
    speed_eca_kn: float
    speed_open_kn: float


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
