"""The legs of a plan in JSON: each one's speeds and wait, and how they stand to their service's speeds.

A result gives a service's speeds twice, leg by leg and as their mean, and a user may edit either. The
result's own miles and hours tell which was edited.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from lsnd.errors import did_you_mean
from lsnd.inputs.case.names import Names
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.warehouse.solves import LEGS
from lsnd.text import count
from lsnd_core.model.design import LegDesign

Named = Mapping[str, Any]

_ZONES = {"speed_eca_kn": "eca_nm", "speed_open_kn": "open_nm"}
_ROUNDING = 1e-4  # Figures that agree to this share of their size were not edited.
_GIVE_LEGS = 'Give one leg for each call, in the order of the rotation, or leave "legs" out'


def with_legs(service: Named, legs: object, ports: Names, place: str, findings: Findings) -> Named:
    """The parsed service with the `legs` of its JSON, if they give it a timetable."""
    if legs is None or legs == []:
        return service
    if not isinstance(legs, list | tuple) or not all(isinstance(leg, Mapping) for leg in legs):
        findings.error('"legs" is not a list of objects', _GIVE_LEGS, place)
        return service
    typed = (leg for leg in legs if "sailing_h" not in leg)  # A program may add its own keys to a result's.
    for key in dict.fromkeys(str(key) for leg in typed for key in leg if key not in LEGS.names):
        cause = f"{quoted(key)} is not a key of a leg"
        findings.error(cause, did_you_mean(key, LegDesign._fields), place)
    if all(leg.get(speed) is None for leg in legs for speed in _ZONES):
        if any(leg.get("waiting_h") is not None and "sailing_h" not in leg for leg in legs):
            findings.warn("its waits are not held, as its legs have no speeds", "Give them speeds", place)
        return service
    calls, errors = service["rotation"].split(), len(findings.errors)
    if not _follow(legs, calls, ports, place, findings):
        return service
    for call, (leg, port) in enumerate(zip(legs, calls, strict=True)):
        _check_figures(leg, f"{place}, leg {call} ({port} to {calls[(call + 1) % len(calls)]})", findings)
    return _reconciled(service, legs) if len(findings.errors) == errors else service


def passages_of_legs(service: Named, legs: object, ports: Names) -> tuple[str | None, ...] | None:
    """The `passage` of each leg, with "" for a null; None if these are not the legs of the rotation."""
    calls = service["rotation"].split()
    if not isinstance(legs, list | tuple) or len(legs) != len(calls):
        return None
    for leg, call in zip(legs, calls, strict=True):
        if not isinstance(leg, Mapping) or ports.find(str(leg.get("port") or call)) != call:
            return None
    return tuple(str(leg["passage"] or "") if "passage" in leg else None for leg in legs)


def _follow(legs: Sequence[Named], calls: list[str], ports: Names, place: str, findings: Findings) -> bool:
    """Whether these are the legs of the rotation."""
    left, reached = ([leg.get(end) for leg in legs] for end in ("port", "next_port"))
    strays = [
        f"leg {call} leaves {quoted(str(port))}, and call {call} is at {called}"
        for call, (port, called) in enumerate(zip(left, calls, strict=False))
        if port is not None and ports.find(str(port)) != called
    ]
    if len(legs) != len(calls):
        strays.insert(0, f"it has {count(len(calls), 'call')} and {count(len(legs), 'leg')}")
    if strays and None not in left and reached == left[1:] + left[:1] and all(map(_is_as_solved, legs)):
        cause = "its legs are those of another rotation, so their speeds and waits are not held"
        findings.warn(cause, _GIVE_LEGS, place)
    elif strays:
        findings.error(strays[0], _GIVE_LEGS, place)
    return not strays


def _check_figures(leg: Named, place: str, findings: Findings) -> None:
    for key in LegDesign._fields:
        value, is_speed = leg.get(key), key in _ZONES
        if value is not None and not (_is_number(value) and (value > 0 if is_speed else value > -_ROUNDING)):
            wanted = "a number of knots above 0" if is_speed else "a number of hours, 0 or more"
            findings.error(f"{key} is {value!r:.40}", f"Give {wanted}, or null to leave it open", place)


def _reconciled(service: Named, legs: Sequence[Named]) -> Named:
    """A leg's own speed comes first, unless the service's is the one that was edited."""
    unedited = all(map(_is_as_solved, legs))
    if unedited and any(_differs_from_mean(service[speed], legs, speed) for speed in _ZONES):
        return service
    own = {speed: service[speed] for speed in _ZONES if any(leg.get(speed) is not None for leg in legs)}
    held = [{key: leg.get(key, own.get(key)) for key in LegDesign._fields} for leg in legs]
    return {**service, **dict.fromkeys(own), "legs": held}


def _is_as_solved(leg: Named) -> bool:
    """Whether it is a result's leg, with the speeds that give its sailing_h."""
    if not all(_is_number(leg.get(key)) for key in (*_ZONES, *_ZONES.values(), "sailing_h")):
        return False
    if min(leg[speed] for speed in _ZONES) <= 0:
        return False
    hours = sum(leg[nm] / leg[speed] for speed, nm in _ZONES.items())
    return math.isclose(hours, leg["sailing_h"], rel_tol=1e-9)


def _differs_from_mean(knots: float | None, legs: Sequence[Named], speed: str) -> bool:
    miles = [leg[_ZONES[speed]] for leg in legs]
    hours = sum(nm / leg[speed] for nm, leg in zip(miles, legs, strict=True))
    return bool(knots and hours) and not math.isclose(knots or 0, sum(miles) / hours, rel_tol=_ROUNDING)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e12
