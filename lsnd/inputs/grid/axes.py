"""A scenario's settings: each name and value checked against the case, and put in one spelling."""

import math
import re
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from lsnd.errors import did_you_mean
from lsnd.inputs.case.names import Names
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.axes import AXES
from lsnd_core.model.methods import DEFAULT_METHOD, METHODS
from lsnd_core.model.problem import MAX_NETWORK_CLASSES
from lsnd_core.model.scenario import Case, Settings, apply, eca_ports

_LARGEST = 1e9
_METHOD_NAMES = {spelling: name for name, method in METHODS.items() for spelling in (name, method.alias)}


def axis_name(name: object) -> str | Unreadable:
    spelled = str(name).strip().lower().replace("-", "_")
    if spelled in AXES:
        return spelled
    return Unreadable(f"{quoted(name)} is not an axis or a parameter", did_you_mean(spelled, AXES))


def axis_value(axis: str, value: object, case: Case | None) -> Any:
    """The value in its proper form, or an Unreadable. Without a case, only what needs none is checked."""
    if axis == "method":
        return _method(str(value).strip().lower(), case)
    if axis == "eca_ports":
        return _ports(value, case)
    if axis == "eca_count" and str(value).strip().lower() == "all":
        return len(case.ports) if case else 0
    number = read_number(value)
    if isinstance(number, Unreadable):
        return number
    if limit := AXES[axis].breach(number):
        return Unreadable(f"{number:g} is out of range", f"Make it {limit}")
    if AXES[axis].kind != "integer":
        return number + 0.0
    if not number.is_integer():
        return Unreadable(f"{number:g} is not a whole number", "Round it")
    if axis == "eca_count" and case and number > len(case.ports):
        return Unreadable(f"{number:g} is more than the case's {len(case.ports)} ports", "Use fewer, or all")
    return int(number)


def read_number(value: object) -> float | Unreadable:
    try:
        number = float(value) if isinstance(value, str | Real) and not isinstance(value, bool) else math.nan
    except (ValueError, OverflowError):
        number = math.nan
    if abs(number) <= _LARGEST:
        return number
    cause = "is too large" if math.isfinite(number) else "is not a number"
    return Unreadable(f"{quoted(value)} {cause}", "Write one like 1.25, up to a billion")


def override(base: Settings, changes: Settings) -> dict[str, Any]:
    """`base` with `changes`. Either way of placing ECAs replaces the other."""
    placing = {"eca_count", "eca_ports"}
    dropped = placing if placing & changes.keys() else set()
    return {name: value for name, value in base.items() if name not in dropped} | dict(changes)


def clashes(settings: Mapping[str, Any], case: Case | None) -> Iterator[Unreadable]:
    """What is wrong with settings that are each right alone."""
    if "eca_count" in settings and "eca_ports" in settings:
        yield Unreadable("eca_count and eca_ports are both set", "Keep one")
    if case is None:
        return
    yield from too_many_classes(case, settings)
    yield from _unkept_services(case, settings)
    if settings.get("new_eca_nm", case.parameters.new_eca_nm) is not None:
        return
    if any(case.port_eca_nm[port] == 0 for port in eca_ports(case, settings) or ()):
        cause = "a port gets an ECA, and nothing says how many miles it has"
        yield Unreadable(cause, "Add new_eca_nm to the case's parameters, or set it")


def too_many_classes(case: Case, settings: Settings) -> Iterator[Unreadable]:
    if len(case.vessels) > MAX_NETWORK_CLASSES and apply(case, settings).is_network:
        cause = (
            f"there are {len(case.vessels):,} vessel classes, and a network's limit is {MAX_NETWORK_CLASSES}"
        )
        yield Unreadable(cause, "Merge the classes that are alike")


def _unkept_services(case: Case, settings: Settings) -> Iterator[Unreadable]:
    """Where the settings rule out services that every plan has to keep."""
    most = settings.get("max_services", case.parameters.max_services)
    locked = [design for design in case.today if design.locked]
    method = settings.get("method", DEFAULT_METHOD)
    if len(locked) > most:
        cause = f"{len(locked)} services are locked, and max_services is {most}"
        yield Unreadable(cause, "Raise max_services, or unlock some in the services table")
    elif METHODS[method].keep_rotation and len(case.today) > most:
        cause = f"{method} keeps today's {len(case.today)} rotations, and max_services is {most}"
        yield Unreadable(cause, "Raise max_services, or use another method")
    ships = max((design.ships or 0 for design in locked), default=0)
    if ships > settings.get("max_ships", ships):
        cause = f"a service is locked with {ships} ships, and max_ships is {settings['max_ships']}"
        yield Unreadable(cause, "Raise max_ships, or unlock it in the services table")


def _method(name: str, case: Case | None) -> str | Unreadable:
    if name not in _METHOD_NAMES:
        return Unreadable(f"{quoted(name)} is not a method", did_you_mean(name, _METHOD_NAMES))
    if case and not case.today and METHODS[_METHOD_NAMES[name]].keep_rotation:
        return Unreadable(f"{name} keeps today's rotation, and the case has none", "Add a services table")
    return _METHOD_NAMES[name]


def _ports(value: object, case: Case | None) -> list[str] | Unreadable:
    """From a list, or from text such as "USSEA USVAN", "USSEA+USVAN" or "none"."""
    given = value if isinstance(value, list | tuple) else re.split(r"[\s,+;]+", str(value or ""))
    codes = [str(code) for code in given if code != ""]
    ports = Names("port", case.ports if case else codes)
    if len(codes) == 1 and codes[0].lower() == "none" and not ports.find(codes[0]):
        return []
    found = [ports.resolve(code) for code in codes]
    unknown = [port for port in found if isinstance(port, Unreadable)]
    return unknown[0] if unknown else sorted(set(map(str, found)))
