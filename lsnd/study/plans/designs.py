"""What makes two networks the same, and how to say what one is.

A network's identity is the multiset of its services' canonical rotations and classes. Their order, and the
call that each is written from, mean nothing. A network may be empty, so test it against None.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lsnd.text import count
from lsnd_core.model.design import Design, Network, Rotation, canonical
from lsnd_core.model.plan import Service
from lsnd_core.timetable.turning import turned

Named = Mapping[str, Any]  # a service as a result's JSON has it, or a row of the services table
NamedIdentity = tuple[tuple[tuple[str, ...], str], ...]
Route = tuple[tuple[str, str, str], ...]
RoutedIdentity = tuple[tuple[tuple[str, ...], str, Route], ...]


def identity(services: Iterable[Service | Design]) -> Network:
    """The same for equal networks. All else is open, so it is also a start for a search."""
    return _ordered(Design(canonical(service.rotation), service.vessel) for service in services)


def with_ships(designs: Iterable[Design]) -> Network:
    """The identity with each service's ships and passages: all that is settled before speeds and cargo."""
    settled = (Design(one.rotation, one.vessel, one.ships, passages=one.passages) for one in designs)
    return _ordered(written_as(one, canonical(one.rotation)) for one in settled)


def with_open_passages(network: Network) -> Network:
    return tuple(design._replace(passages=None) for design in network)


def written_as(design: Design, rotation: Rotation) -> Design:
    """The design from the call at which `rotation`, which is the same cycle, starts."""
    own = design.rotation
    return turned(design, next(at for at in range(len(own)) if own[at:] + own[:at] == rotation))


def named_identity(services: Iterable[Named]) -> NamedIdentity:
    """The identity by port codes and class names, which compares across cases."""
    return tuple(sorted((cycle(service), service["vessel_class"] or "") for service in services))


def passages(service: Named) -> list[str | None] | None:
    """Each leg's by name, with "" for one that has none. None where the service does not say."""
    legs = service.get("legs") or ()
    if service.get("passages") is None and legs and all("passage" in leg for leg in legs):
        return [leg["passage"] or "" for leg in legs]
    return service.get("passages")


def route(service: Named) -> Route:
    """The ends and the name of each leg's passage that has one, whichever call is written first."""
    codes = calls(service)
    legs = zip(codes, codes[1:] + codes[:1], passages(service) or (), strict=False)
    return tuple(sorted((start, end, name) for start, end, name in legs if name))


def routed_identity(services: Iterable[Named]) -> RoutedIdentity:
    """As named_identity, and different for a network that takes other passages."""
    return tuple(sorted((cycle(one), one["vessel_class"] or "", route(one)) for one in services))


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
