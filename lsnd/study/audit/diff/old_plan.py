"""An old plan, carried into a new world and changed no more than that world forces."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from lsnd.study.plans.designs import Named
from lsnd.study.plans.fixed_design import best_plan
from lsnd.study.plans.rows import lot_keys
from lsnd.study.plans.stored import StoredSolve
from lsnd.text import count
from lsnd_core.model.problem import Design, Lots, Network, Problem
from lsnd_core.pricing.statement import price
from lsnd_core.solution import Priced

AS_IT_STOOD, UNSAILABLE = "as it stood", "cannot be sailed"

# Each step leaves more of a service open: its class, its ships and its two speeds, from the last.
_CONCESSIONS = (
    ("with new cargo", 4),
    ("with new speeds and cargo", 2),
    ("with a new ship count, speeds and cargo", 1),
    ("with a new class, ship count, speeds and cargo", 0),
)
_MOST_PORTS = 6


class Carried(NamedTuple):
    how: str
    priced: Priced


def carry(old: StoredSolve, was: Problem, now: Problem) -> Carried | None:
    """None if no concession lets it sail."""
    return _as_it_stood(old, was, now) or _adapted(old.table("services"), now)


def _as_it_stood(old: StoredSolve, was: Problem, now: Problem) -> Carried | None:
    """None where it breaks a rule, and where demand has moved: ships take the cargo that is on offer."""
    if _demand(was) == _demand(now):
        with suppress(KeyError):
            plan = old.plan(now)
            if not (week := price(now, plan)).faults:
                return Carried(AS_IT_STOOD, Priced(plan, week))
    return None


def _demand(problem: Problem) -> dict[object, float]:
    return dict(zip(lot_keys(problem), problem.lots.teu.tolist(), strict=True))


def _adapted(services: Sequence[Named], now: Problem) -> Carried | None:
    lost = sorted({code for service in services for code in service["rotation"].split()} - set(now.ports))
    without = [] if not lost else lost if len(lost) <= _MOST_PORTS else [count(len(lost), "port")]
    for step, network in _networks([_ladder(service, now) for service in services], now):
        if best := best_plan(now, network):
            without += [count(len(services) - len(network), "service")] * (len(network) < len(services))
            return Carried(f"without {', '.join(without)} and " * bool(without) + _CONCESSIONS[step][0], best)
    return None


def _ladder(service: Named, now: Problem) -> dict[int, Design]:
    """The service at each step that the new world can express, less its calls at ports that are gone."""
    kept = [now.ports.index(code) for code in service["rotation"].split() if code in now.ports]
    rotation = tuple(port for call, port in enumerate(kept) if port != kept[call - 1])
    vessel = next((at for at, one in enumerate(now.vessels) if one.name == service["vessel_class"]), None)
    choices: list[Any] = [vessel, service["ships"], service["speed_eca_kn"], service["speed_open_kn"]]
    return {
        step: Design(rotation, *choices[:fixed])
        for step, (_, fixed) in enumerate(_CONCESSIONS)
        if rotation and (vessel is not None or not fixed)
    }


def _networks(ladders: list[dict[int, Design]], now: Problem) -> Iterator[tuple[int, Network]]:
    """With more and more left open, each with the furthest step that any of its services has taken.

    A service first gives way only as far as it must alone, and is dropped if that is not enough. Should
    they then not fit the fleet together, all give way.
    """
    if not now.is_network:
        if len(ladders) == 1:
            yield from ((step, (design,)) for step, design in ladders[0].items())
        return
    lots = Lots._make(column[:0] for column in now.lots)
    bare = replace(now, lots=lots, must_call=frozenset(), today=())
    firsts = [next((s for s, one in ladder.items() if best_plan(bare, (one,))), None) for ladder in ladders]
    sailing = [(ladder, first) for ladder, first in zip(ladders, firsts, strict=True) if first is not None]
    if ladders and not sailing:
        return
    for least in range(len(_CONCESSIONS)):
        furthest = max([least, *(first for _, first in sailing)])
        yield furthest, tuple(ladder[max(least, first)] for ladder, first in sailing)
