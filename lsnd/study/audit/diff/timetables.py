"""How the timetable of a service has changed, where its calls have not."""

from collections.abc import Iterator

from lsnd.study.plans.designs import Named, calls
from lsnd.text import count, weekday_and_time
from lsnd_core.model.constants import HOURS_PER_WEEK

_ZONES = {"speed_eca_kn": "eca_nm", "speed_open_kn": "open_nm"}
_LEAST_KN, _LEAST_H = 0.05, 0.5


def timetable_changes(old: Named, new: Named) -> Iterator[str]:
    """Its hour of the week, and the legs with new speeds or waits. Any call may be written first."""
    was, now = calls(old), calls(new)
    shift = next((at for at in range(len(was)) if was[at:] + was[:at] == now), None)
    if shift is None or not (old.get("legs") and new.get("legs")):
        return
    before, after = _legs(old), _legs(new)
    before = before[shift:] + before[:shift]
    if not shift or "arrival_h" in before[0]:
        yield from _start(now[0], (old["start_h"] or 0.0) + before[0].get("arrival_h", 0.0), new["start_h"])
    legs = list(zip(now, now[1:] + now[:1], before, after, strict=True))
    if not (_is_steady(before) and _is_steady(after)):  # Otherwise the service's own speeds say it all.
        speeds = [(f"{a} to {b}", *_most_changed_speed(one, other)) for a, b, one, other in legs]
        yield from _told("speeds", speeds, _LEAST_KN, "kn")
    waits = [(f"{a} to {b}", one["waiting_h"], other["waiting_h"]) for a, b, one, other in legs]
    yield from _told("waits", waits, _LEAST_H, "h")


def _legs(service: Named) -> list[Named]:
    """A leg of format 1 has its service's speeds."""
    return [leg | {speed: leg[speed] or service[speed] for speed in _ZONES} for leg in service["legs"]]


def _start(port: str, old_h: float, new_h: float | None) -> Iterator[str]:
    moved_h = ((new_h or 0.0) - old_h) % HOURS_PER_WEEK
    if _LEAST_H <= moved_h <= HOURS_PER_WEEK - _LEAST_H:
        yield f"reaches {port} on {weekday_and_time(new_h or 0.0)}, not {weekday_and_time(old_h)}"


def _is_steady(legs: list[Named]) -> bool:
    return all(len({leg[speed] for leg in legs if leg.get(nm, True)}) <= 1 for speed, nm in _ZONES.items())


def _most_changed_speed(old: Named, new: Named) -> tuple[float, float]:
    """In a zone where the leg has miles."""
    pairs = [(old[speed], new[speed]) for speed, nm in _ZONES.items() if new.get(nm, True)]
    return max(pairs, key=lambda pair: abs(pair[1] - pair[0]), default=(0.0, 0.0))


def _told(what: str, legs: list[tuple[str, float, float]], least: float, unit: str) -> Iterator[str]:
    if moved := [leg for leg in legs if abs(leg[2] - leg[1]) >= least]:
        name, was, now = max(moved, key=lambda leg: abs(leg[2] - leg[1]))
        example = f"{'most on ' * (len(moved) > 1)}{name}, {was:z.1f} to {now:z.1f} {unit}"
        yield f"new {what} on {count(len(moved), 'leg')} ({example})"
