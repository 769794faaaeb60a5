"""Which service of one network became which of another, and what changed in it, in a planner's words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from lsnd.study.audit.diff.timetables import timetable_changes
from lsnd.study.plans.designs import Named, calls, cycle, passages
from lsnd.text import count
from lsnd_core.pricing.changes import calls_kept

_SPEEDS = {"speed_eca_kn": "ECA speed", "speed_open_kn": "open-sea speed"}
_MILES = {"speed_eca_kn": "eca_nm", "speed_open_kn": "open_nm"}
_LEAST_LIKENESS = 0.5  # Two shuttles that share only their hub are this alike, and are different services.
_MOST_PORTS = 6
_ORDER = ("dropped", "added", "changed", "kept")


@dataclass(frozen=True)
class ServiceChange:
    change: Literal["kept", "changed", "added", "dropped"]  # a kept service may have new speeds
    before: int | None  # its place in each network, from 0
    after: int | None
    parts: list[str] = field(default_factory=list)  # any of rotation, passages, class and ships
    details: list[str] = field(default_factory=list)  # the same in words
    speeds: list[str] = field(default_factory=list)  # its new speeds, in words
    timetable: list[str] = field(default_factory=list)  # its new start, and legs' new speeds and waits


def service_changes(
    old: Sequence[Named], new: Sequence[Named], least_kn: float = 0.0005
) -> list[ServiceChange]:
    """An entry for every service of either network: the dropped, the added, the changed and the kept.

    A speed that moves by less than `least_kn` has not changed.
    """
    pairs = _pairs(old, new)
    found = [ServiceChange("dropped", at, None) for at in range(len(old)) if at not in pairs.values()]
    found += [ServiceChange("added", None, at) for at in range(len(new)) if at not in pairs]
    for after, before in sorted(pairs.items()):
        differences = list(_differences(old[before], new[after]))
        parts = list(dict.fromkeys(part for part, _ in differences))
        details = [words for _, words in differences]
        speeds = list(_speeds(old[before], new[after], least_kn))
        timetable = list(timetable_changes(old[before], new[after]))
        change: Literal["changed", "kept"] = "changed" if parts else "kept"
        found.append(ServiceChange(change, before, after, parts, details, speeds, timetable))
    return sorted(found, key=lambda one: _ORDER.index(one.change))


def changed_parts(changes: Sequence[ServiceChange]) -> list[str]:
    """Any of services (one is added or dropped), rotation, passages, class and ships."""
    parts = {part for one in changes for part in one.parts}
    parts |= {"services" for one in changes if one.before is None or one.after is None}
    return [part for part in ("services", "rotation", "passages", "class", "ships") if part in parts]


def in_brief(old: Sequence[Named], new: Sequence[Named], changes: Sequence[ServiceChange]) -> list[str]:
    """A few phrases however many services there are; none if nothing differs."""
    if len(old) == len(new) == 1:
        return changes[0].details + changes[0].speeds + changes[0].timetable
    if all(one.change == "kept" and not (one.speeds or one.timetable) for one in changes):
        return []
    rerouted = sum("passages" in one.parts for one in changes)
    routes = [f"new passages on {count(rerouted, 'service')}"] * bool(rerouted)
    return [_tally(changes), *routes, *_coverage(old, new), *_ships(old, new)]


def sails_at(service: Named, speed: str) -> bool:
    """Whether it has this speed, and any miles at it. One whose miles are not known is taken to have some."""
    return speed in service and service.get(_MILES[speed]) != 0


def _tally(changes: Sequence[ServiceChange]) -> str:
    counts = Counter[str](one.change for one in changes)
    retuned = sum(bool(one.speeds) for one in changes if one.change == "kept")
    first, *others = (became for became in _ORDER if counts[became])
    words = [f"{count(counts[first], 'service')} {first}", *(f"{counts[b]:,} {b}" for b in others)]
    retimed = sum(bool(one.timetable and not one.speeds) for one in changes if one.change == "kept")
    notes = [f"{retuned:,} at new speeds"] * bool(retuned) + [f"{retimed:,} retimed"] * bool(retimed)
    return ", ".join(words) + (f" ({', '.join(notes)})" if notes else "")


def _coverage(old: Sequence[Named], new: Sequence[Named]) -> Iterator[str]:
    called, calling = ({port for service in network for port in cycle(service)} for network in (old, new))
    for words, ports in (("now calls at", calling - called), ("no longer calls at", called - calling)):
        if ports:
            named = ", ".join(sorted(ports)) if len(ports) <= _MOST_PORTS else count(len(ports), "port")
            yield f"{words} {named}"


def _ships(old: Sequence[Named], new: Sequence[Named]) -> Iterator[str]:
    before, after = (sum(service["ships"] for service in network) for network in (old, new))
    if before != after:
        yield f"ships {before:,} to {after:,}"


def _pairs(old: Sequence[Named], new: Sequence[Named]) -> dict[int, int]:
    """For each new service that has one, the old service that it was. The most similar are paired first."""
    if len(old) == len(new) == 1:
        return {0: 0}
    cycles = [cycle(service) for service in old], [cycle(service) for service in new]
    ranked = []
    for before, was in enumerate(cycles[0]):
        for after, now in enumerate(cycles[1]):
            if _related(was, now):
                same = [old[before][key] == new[after][key] for key in ("vessel_class", "ships")]
                knots = sum(abs(old[before].get(key, 0) - new[after].get(key, 0)) for key in _SPEEDS)
                likeness = was == now, _likeness(was, now) + _likeness(_legs(was), _legs(now)), *same, -knots
                ranked.append((likeness, before, after))
    pairs: dict[int, int] = {}
    for _, before, after in sorted(ranked, key=lambda pair: pair[0], reverse=True):
        if after not in pairs and before not in pairs.values():
            pairs[after] = before
    return pairs


def _related(was: Sequence[str], now: Sequence[str]) -> bool:
    """Whether they share most of their ports, or one has all those of the other."""
    old, new = set(was), set(now)
    return old <= new or new <= old or _likeness(list(old), list(new)) > _LEAST_LIKENESS


def _likeness(one: Sequence[object], other: Sequence[object]) -> float:
    """The share of their items that both have, from 0 to 1."""
    return 2 * (Counter(one) & Counter(other)).total() / (len(one) + len(other))


def _legs(calls: tuple[str, ...]) -> list[tuple[str, str]]:
    return [(calls[at - 1], port) for at, port in enumerate(calls)]


def _differences(old: Named, new: Named) -> Iterator[tuple[str, str]]:
    was, now = cycle(old), cycle(new)
    called, calling = Counter(was), Counter(now)
    for verb, ports, others in (("adds", calling - called, called), ("drops", called - calling, calling)):
        if ports:
            # Further calls come last, so that the words do not seem to cover the other ports.
            named = sorted(ports.keys() - others.keys())
            named += [
                _further(port, ports[port], others[port]) for port in sorted(ports.keys() & others.keys())
            ]
            yield "rotation", f"{verb} {', '.join(named)}"
    if called == calling and was != now:
        yield "rotation", "the same calls in another order"
    elif _reordered(was, now):
        yield "rotation", "other calls in a new order"
    yield from (("passages", words) for words in _new_passages(old, new))
    for key, part in (("vessel_class", "class"), ("ships", "ships")):
        if old[key] != new[key]:
            yield part, f"{part} {old[key]} to {new[key]}"


def _reordered(was: Sequence[str], now: Sequence[str]) -> bool:
    """Whether a call has moved, as max_changes counts it."""
    before, after = (tuple(map([*was, *now].index, ports)) for ports in (was, now))
    return calls_kept(before, after) < (Counter(was) & Counter(now)).total()


def _new_passages(old: Named, new: Named) -> Iterator[str]:
    """On the legs that both sail. Where other legs take other passages, those are told by name alone."""
    if passages(old) is None or passages(new) is None:
        return
    before, after = _passages_by_leg(old), _passages_by_leg(new)
    rerouted = [leg for leg, names in after.items() if before.get(leg, names) != names]
    for leg in rerouted:
        yield f"{' to '.join(leg)} by {_or_unnamed(after[leg])}, not {_or_unnamed(before[leg])}"
    was, now = (
        Counter(name for leg in own.keys() - other.keys() for name in own[leg] if name not in ("", "direct"))
        for own, other in ((before, after), (after, before))
    )
    if was - now and now - was:
        yield (
            "elsewhere " * bool(rerouted)
            + f"by {_or_unnamed(sorted(now - was))}, not {_or_unnamed(sorted(was - now))}"
        )


def _passages_by_leg(service: Named) -> dict[tuple[str, str], list[str]]:
    codes, by_leg = calls(service), dict[tuple[str, str], list[str]]()
    for start, end, name in zip(codes, codes[1:] + codes[:1], passages(service) or (), strict=True):
        by_leg[start, end] = sorted([*by_leg.get((start, end), ()), name or ""])
    return by_leg


def _or_unnamed(names: Sequence[str]) -> str:
    return " and ".join(name or "the unnamed passage" for name in names)


def _further(port: str, calls: int, others: int) -> str:
    return f"a second call at {port}" if calls == others == 1 else f"{count(calls, 'further call')} at {port}"


def _speeds(old: Named, new: Named, least_kn: float) -> Iterator[str]:
    for key, name in _SPEEDS.items():
        if sails_at(old, key) and sails_at(new, key) and abs(old[key] - new[key]) >= least_kn:
            yield f"{name} {old[key]:.3f} to {new[key]:.3f} kn"
