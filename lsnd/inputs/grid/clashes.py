"""Settings taken together: how one set is laid over another, and what is wrong with the whole."""

from collections.abc import Iterator
from typing import Any

from lsnd.inputs.case.checks.consistency import NOTHING_TO_CHANGE, too_many_classes
from lsnd.inputs.case.regulation.needs import lacks
from lsnd.inputs.findings import Unreadable
from lsnd.inputs.grid.cells import cell_faults
from lsnd_core.model.cells.edits import edited
from lsnd_core.model.methods import DEFAULT_METHOD, METHODS
from lsnd_core.model.scenario import Case, Settings, apply, eca_ports


def override(base: Settings, changes: Settings) -> dict[str, Any]:
    """`base` with `changes`. Either way of placing ECAs replaces the other."""
    placing = {"eca_count", "eca_ports"}
    dropped = placing if placing & changes.keys() else set()
    return {name: value for name, value in base.items() if name not in dropped} | dict(changes)


def clashes(settings: Settings, case: Case) -> Iterator[Unreadable]:
    """What is wrong with settings that are each right alone."""
    if "eca_count" in settings and "eca_ports" in settings:
        yield Unreadable("eca_count and eca_ports are both set", "Keep one")
    yield from cell_faults(case, settings)
    if len(case.ports) - len(settings.get("closed_ports", ())) < 2:
        yield Unreadable("closed_ports leaves fewer than 2 ports for a service to call at", "Close fewer")
    yield from too_many_classes(case, settings)
    yield from _excluded_services(case, settings)
    yield from (Unreadable(lack.cause, lack.remedy) for lack in lacks(case, settings))
    if settings.get("new_eca_nm", case.parameters.new_eca_nm) is None and not settings.keys().isdisjoint(
        ("eca_count", "eca_ports")
    ):
        case, _ = edited(case, settings)
        if any(case.port_eca_nm[port] == 0 for port in eca_ports(case, settings) or ()):
            cause = "a port gets an ECA, and nothing says how many miles it has"
            yield Unreadable(cause, "Add new_eca_nm to the case's parameters, or set it")


def _excluded_services(case: Case, settings: Settings) -> Iterator[Unreadable]:
    """Where the settings rule out services that every plan has to keep, or to start from."""
    changes_today = any(name == "closed_ports" or name.startswith("services.") for name in settings)
    today = apply(case, settings).today if changes_today else case.today
    most_services, most_ships, most_changes = (
        settings.get(name, getattr(case.parameters, name))
        for name in ("max_services", "max_ships", "max_changes")
    )
    locked = [design for design in today if design.locked]
    method = settings.get("method", DEFAULT_METHOD)
    if len(locked) > most_services:
        cause = f"{len(locked)} services are locked, and max_services is {most_services}"
        yield Unreadable(cause, "Raise max_services, or unlock some in the services table")
    elif METHODS[method].keep_rotation and len(today) > most_services:
        cause = f"{method} keeps today's {len(today)} rotations, and max_services is {most_services}"
        yield Unreadable(cause, "Raise max_services, or use another method")
    ships = max((design.ships or 0 for design in locked), default=0)
    if most_ships is not None and ships > most_ships:
        cause = f"a service is locked with {ships} ships, and max_ships is {most_ships}"
        yield Unreadable(cause, "Raise max_ships, or unlock it in the services table")
    if most_changes is not None and not case.today:
        yield NOTHING_TO_CHANGE
    elif case.today and not today and (most_changes is not None or METHODS[method].keep_rotation):
        needs = method if most_changes is None else "max_changes"
        cause = f"closed_ports ends all of today's services, which {needs} starts from"
        yield Unreadable(cause, f"Close fewer, or do without {needs}")
