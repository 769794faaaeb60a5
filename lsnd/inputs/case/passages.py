"""The `passages` of a service, from what a planner types to a name for each leg."""

import re
from collections.abc import Sequence

from lsnd.inputs.findings import Unreadable
from lsnd.inputs.tables.text import quoted
from lsnd.text import count
from lsnd_core.model.problem import Passages

Route = tuple[str | None, ...]  # a name for each leg; "" is a passage without one, and None leaves it open

OPEN, UNNAMED = "-", "unnamed"
_EACH_LEG = f"Give a name for each leg, with {OPEN} for one that is left open"


def offered_names(passages: Passages, calls: Sequence[int]) -> list[list[str]]:
    """Those of each leg of a rotation."""
    legs = zip(calls, [*calls[1:], *calls[:1]], strict=True)
    return [passages.name[passages.nm[:, a, b] < float("inf"), a, b].tolist() for a, b in legs]


def read_route(text: str, calls: Sequence[str], offered: Sequence[Sequence[str]]) -> Route | Unreadable:
    """A name for each leg, or for each that has any of the names, or one for all the legs that have it."""
    known = [{(name or UNNAMED).casefold(): name for name in names} for names in offered]
    every = {name for names in known for name in names}
    typed = _split(text.casefold(), every)
    if len(typed) == len(calls):
        legs = list(range(len(calls)))
    elif unknown := [name for name in typed if name not in every]:
        if OPEN in unknown:
            return Unreadable(
                f"it has {count(len(calls), 'leg')} and {count(len(typed), 'passage')}", _EACH_LEG
            )
        return Unreadable(f"no leg has a passage {quoted(unknown[0])}", f"Use any of {_listed(every)}")
    else:
        legs = [leg for leg, names in enumerate(known) if not names.keys().isdisjoint(typed)]
        typed *= len(legs) if len(typed) == 1 else 1
    if len(typed) != len(legs):
        return Unreadable(f"its {len(typed)} passages could be those of {count(len(legs), 'leg')}", _EACH_LEG)
    route: list[str | None] = [None] * len(calls)
    for leg, name in zip(legs, typed, strict=True):
        if name != OPEN and name not in known[leg]:
            cause = f"{calls[leg]} to {calls[(leg + 1) % len(calls)]} has no passage {quoted(name)}"
            return Unreadable(cause, f"Use {_listed(set(known[leg]))}, or {OPEN} to leave it open")
        route[leg] = known[leg].get(name)
    return tuple(route)


def as_typed(route: Sequence[object]) -> str:
    """What read_route reads as this route."""
    return "; ".join(OPEN if name is None else str(name) or UNNAMED for name in route)


def _split(text: str, known: set[str]) -> list[str]:
    """At semicolons, or else commas, or else spaces, so that a name may hold the later of those."""
    if text.strip() in known:
        return [text.strip()]
    mark = next((mark for mark in ";," if mark in text), r"\s+")
    return [name.strip() or OPEN for name in re.split(mark, text.strip())]


def _listed(names: set[str]) -> str:
    return ", ".join(map(quoted, sorted(names)))
