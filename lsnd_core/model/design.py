"""Rotations, and services that leave some choices open. A port is its position in the problem."""

from typing import NamedTuple

Rotation = tuple[int, ...]


class LegDesign(NamedTuple):
    """What is already decided about one leg; None leaves a choice open."""

    speed_eca_kn: float | None = None
    speed_open_kn: float | None = None
    waiting_h: float | None = None  # at least


class Design(NamedTuple):
    """A rotation and whatever else about its service is already decided; None leaves a choice open."""

    rotation: Rotation
    vessel: int | None = None
    ships: int | None = None
    speed_eca_kn: float | None = None
    speed_open_kn: float | None = None
    locked: bool = False  # whether a search must keep it, with all that it fixes
    start_h: float | None = None
    legs: tuple[LegDesign, ...] | None = None  # from each call; a leg's own speeds come before the service's
    passages: tuple[str | None, ...] | None = None  # by name, from each call


Network = tuple[Design, ...]


def canonical(rotation: Rotation) -> Rotation:
    """The same cycle, started at the call that makes it least."""
    first = min(rotation)
    return min(rotation[at:] + rotation[:at] for at, port in enumerate(rotation) if port == first)


def leg_ends(rotation: Rotation) -> list[tuple[int, int]]:
    """The ports that each leg leaves and reaches. A leg has the number of the call that it leaves."""
    return list(zip(rotation, rotation[1:] + rotation[:1], strict=True))
