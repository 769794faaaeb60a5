"""An old plan priced under new inputs, with only the changes that it needs in order to sail."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lsnd.inputs.case.convert import to_designs
from lsnd.study.plans.designs import Named
from lsnd.study.plans.fixed_design import best_plan
from lsnd.study.plans.lots import lot_keys
from lsnd.study.plans.services import CHOICES, SPEEDS, freed
from lsnd.study.results.stored import StoredSolve
from lsnd.text import count
from lsnd_core.model.design import Design, Network
from lsnd_core.model.problem import Lots, Problem
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced

AS_IT_STOOD, UNSAILABLE = "as it stood", "cannot be sailed"

# Each relaxation in words, with what it leaves open. New cargo takes new hours in port, and so new waits.
_RELAXATIONS = (
    ("with new cargo", ("waiting_h",)),
    ("with new speeds and cargo", SPEEDS),
    ("with a new ship count, speeds and cargo", ("ships", *SPEEDS)),
    ("with new passages, ship count, speeds and cargo", ("passages", "ships", *SPEEDS)),
    ("with a new class, ship count, speeds and cargo", (*CHOICES.values(), "passages")),
)
_MOST_PORTS = 6


class Repriced(NamedTuple):
    how: str
    priced: Priced


def reprice(old: StoredSolve, was: Problem, now: Problem) -> Repriced | None:
    """None if no relaxation lets it sail."""
    return _as_it_stood(old, was, now) or _adapted(old.services, now)


def _as_it_stood(old: StoredSolve, was: Problem, now: Problem) -> Repriced | None:
    """With its timetable. None where it breaks a rule, or demand has moved: ships take what is on offer."""
    if _demand(was) == _demand(now):
        with suppress(LookupError):
            plan = old.plan(now)
            if not (week := price(now, plan)).faults:
                return Repriced(AS_IT_STOOD, Priced(plan, week))
    return None


def _demand(problem: Problem) -> dict[object, float]:
    return dict(zip(lot_keys(problem), problem.lots.teu.tolist(), strict=True))


def _adapted(services: Sequence[Named], now: Problem) -> Repriced | None:
    lost = sorted({code for service in services for code in service["rotation"].split()} - _open_ports(now))
    without = [] if not lost else lost if len(lost) <= _MOST_PORTS else [count(len(lost), "port")]
    for step, network in _networks([_relaxed(service, now) for service in services], now):
        if best := best_plan(now, network):
            without += [count(len(services) - len(network), "service")] * (len(network) < len(services))
            dropped = f"without {', '.join(without)} and " if without else ""
            return Repriced(dropped + _RELAXATIONS[step][0], best)
    return None


def _open_ports(problem: Problem) -> set[str]:
    return {code for port, code in enumerate(problem.ports) if port not in problem.closed_ports}


def _relaxed(service: Named, now: Problem) -> dict[int, Design]:
    """The service under each relaxation that the new case allows, less its calls at ports that it lacks."""
    calls = service["rotation"].split()
    kept = list(filter(_open_ports(now).__contains__, calls))
    rotation = [code for call, code in enumerate(kept) if code != kept[call - 1]]
    has_class = any(vessel.name == service["vessel_class"] for vessel in now.vessels)
    named = {**service, "rotation": rotation, "locked": False, "start_h": service["start_h"] or 0.0}
    if rotation != calls:  # Its timetable went with the calls.
        named |= {"legs": None, "start_h": None}
    named |= {} if has_class else {"vessel_class": None}
    (design,) = to_designs([named], now.ports, now.vessels, now.passages)
    return {
        step: freed(design, fields)
        for step, (_, fields) in enumerate(_RELAXATIONS)
        if rotation and (has_class or "vessel" in fields)
    }


def _networks(versions: list[dict[int, Design]], now: Problem) -> Iterator[tuple[int, Network]]:
    """Ever more relaxed networks, each with the furthest relaxation that any of its services has.

    Each service starts at the first relaxation that lets it sail alone, and is dropped if there is none.
    If the services then do not fit the fleet together, all of them are relaxed further.
    """
    lots = Lots._make(column[:0] for column in now.lots)
    unlimited = replace(now.parameters, max_changes=None)
    bare = replace(now, lots=lots, parameters=unlimited, must_call=frozenset(), today=())
    firsts = [next((s for s, one in steps.items() if best_plan(bare, (one,))), None) for steps in versions]
    sailing = [(steps, first) for steps, first in zip(versions, firsts, strict=True) if first is not None]
    if versions and not sailing:
        return
    for least in range(len(_RELAXATIONS)):
        furthest = max([least, *(first for _, first in sailing)])
        yield furthest, tuple(steps[max(least, first)] for steps, first in sailing)
