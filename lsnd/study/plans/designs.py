"""What makes two networks the same, and how to say what one is.

A network's identity is the multiset of its services' canonical rotations and classes. Their order, and the
call that each is written from, mean nothing. A network may be empty, so test it against None.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lsnd.text import count
from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Design, Network, canonical

Named = Mapping[str, Any]  # a service as a result's JSON has it, or a row of the services table
NamedIdentity = tuple[tuple[tuple[str, ...], str], ...]


def identity(services: Iterable[Service | Design]) -> Network:
    """The same for equal networks. Ships and speeds are open, so it is also a start for a search."""
    return _ordered(Design(canonical(service.rotation), service.vessel) for service in services)


def with_ships(services: Iterable[Service | Design]) -> Network:
    """The identity and each service's ship count: all that is settled before speeds and cargo."""
    return _ordered(Design(canonical(s.rotation), s.vessel, s.ships) for s in services)


def named_identity(services: Iterable[Named]) -> NamedIdentity:
    """The identity by port codes and class names, which compares across cases."""
    return tuple(sorted((cycle(service), service["vessel_class"] or "") for service in services))


def calls(service: Named) -> tuple[str, ...]:
    """Its port codes, which a table holds as one text and JSON as a list."""
    rotation = service["rotation"]
    return tuple(rotation.split() if isinstance(rotation, str) else rotation)


def cycle(service: Named) -> tuple[str, ...]:
    """Its port codes in canonical form."""
    codes = calls(service)
    return min(codes[at:] + codes[:at] for at in range(len(codes)))


def describe(services: Sequence[Named]) -> str:
    """Such as "3 services with 14 ships, calling at 12 ports", or "6 × Panamax, calling at 5 ports"."""
    if not services:
        return "no services"
    ports = count(len({port for service in services for port in cycle(service)}), "port")
    ships = [service["ships"] for service in services]
    fleet = fleet_in_words(len(services), sum(ships) if all(ships) else None, services[0]["vessel_class"])
    return f"{fleet}, calling at {ports}"


def fleet_in_words(services: int, ships: int | None, vessel_class: str | None) -> str:
    """From a summary row. The class is named only for one service, and None is a choice left open."""
    if services == 1:
        return (
            f"{ships} × {vessel_class or 'best class'}" if ships else vessel_class or "best class and number"
        )
    if not services:
        return "no services"
    return count(services, "service") + (f" with {count(ships, 'ship')}" if ships else "")


def _ordered(designs: Iterable[Design]) -> Network:
    return tuple(sorted(designs, key=lambda d: (d.rotation, d.vessel is None, d.vessel, d.ships or 0)))
