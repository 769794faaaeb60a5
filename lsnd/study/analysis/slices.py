"""Lines and a plane through the base. All else is kept still, so they mean the same for any kind of grid."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lsnd.schemas.axes import AXES
from lsnd.study.analysis.grid import Point, SolvedGrid
from lsnd.study.analysis.repricing import exact_profit, point_at, settle_tie
from lsnd.study.audit.diff.services import changed_parts, in_brief, service_changes
from lsnd.study.scenarios.expand import is_number
from lsnd_core.model.design import Network
from lsnd_core.model.scenario import apply

_MOST_REPRICED = 9  # values of an axis on which the grid has no line of its own
_MOST_CELLS = 12  # along a side of the plane
_MOST_IF_SLOW = 5  # of either, where points must be repriced, at up to a second each


class Stop(NamedTuple):
    """A point of a line, and the change of design on reaching it from the base's side."""

    step: int
    label: str
    point: Point
    from_step: int | None = None
    gain_usd: float | None = None


def line(grid: SolvedGrid, axis: str) -> list[Stop]:
    """Walk out from the base, and keep a design for as long as nothing beats it.

    Text has no order, so each of its values is compared with the base.
    """
    labels = _labels(grid, axis)
    centre = labels.index(grid.place(grid.base.settings)[axis])
    stops = {0: Stop(0, labels[centre], grid.base)}
    for step in sorted(range(-centre, len(labels) - centre), key=abs)[1:]:
        before = stops[0 if AXES[axis].kind == "text" else step - 1 if step > 0 else step + 1]
        kept, text = before.point.design, labels[centre + step]
        known = [design for design in (kept, grid.base.design) if design is not None]
        point = settle_tie(grid, point_at(grid, {axis: text}), known)
        stops[step] = Stop(step, text, point)
        if point.design != kept:
            stops[step] = Stop(step, text, point, before.step, _gain_usd(grid, point, kept))
    return [stops[step] for step in sorted(stops)]


def line_rows(grid: SolvedGrid, lines: dict[str, list[Stop]]) -> Iterator[tuple[Any, ...]]:
    for axis, stops in lines.items():
        for stop in stops:
            value = grid.axes[axis][stop.label]
            value = value if AXES[axis].kind != "text" and is_number(value) else None
            left = None if stop.from_step is None else stops[stop.from_step - stops[0].step].point
            change = stop.from_step, stop.gain_usd, *_change(grid, left, stop.point)
            promised_days = _promised_days(grid, stop.point) if axis == "transit_factor" else None
            last = promised_days, grid.routes(stop.point.design)
            yield axis, stop.step, stop.label, value, *_cells(grid, stop.point), *change, *last


def plane_rows(grid: SolvedGrid, lines: dict[str, list[Stop]]) -> Iterator[tuple[Any, ...]]:
    """Over the two axes along which changing the design gains most."""
    if len(lines) < 2:
        return
    across, up = sorted(lines, key=lambda axis: -sum(map(_weight_usd, lines[axis])))[:2]
    base = grid.place(grid.base.settings)
    xs, ys = (_thinned([stop.label for stop in lines[a]], _MOST_CELLS, base[a]) for a in (across, up))
    places = (tuple((base | {across: x, up: y}).values()) for x in xs for y in ys)
    unsolved = sum(place not in grid.points for place in places)
    if unsolved > _MOST_IF_SLOW**2 and not grid.solver.prices_instantly:
        xs, ys = _thinned(xs, _MOST_IF_SLOW, base[across]), _thinned(ys, _MOST_IF_SLOW, base[up])
    cells = [(x, y) for x in range(len(xs)) for y in range(len(ys))]
    cells.sort(key=lambda cell: abs(cell[0] - xs.index(base[across])) + abs(cell[1] - ys.index(base[up])))
    known: dict[Network, None] = {}
    for x, y in cells:
        point = settle_tie(grid, point_at(grid, {across: xs[x], up: ys[y]}), known)
        if point.design is not None:
            known[point.design] = None
        yield x, y, across, xs[x], up, ys[y], *_cells(grid, point), grid.routes(point.design)


def _labels(grid: SolvedGrid, axis: str) -> list[str]:
    """The grid's own scenarios along the axis, and a spread of the values that it takes elsewhere."""
    base, values = grid.place(grid.base.settings), list(grid.axes[axis])
    solved = {text for text in values if tuple((base | {axis: text}).values()) in grid.points}
    most = _MOST_REPRICED if grid.solver.prices_instantly else _MOST_IF_SLOW
    wanted = solved.union(_thinned(values, most, base[axis]))
    return [text for text in values if text in wanted]


def _thinned(labels: list[str], most: int, keep: str) -> list[str]:
    """Evenly spaced from end to end, with `keep` in place of the nearest that is not an end."""
    if len(labels) <= most:
        return labels
    places, kept = [round(at * (len(labels) - 1) / (most - 1)) for at in range(most)], labels.index(keep)
    if kept not in places:
        places[min(range(1, most - 1), key=lambda at: abs(places[at] - kept))] = kept
    return [labels[at] for at in sorted(places)]


def _gain_usd(grid: SolvedGrid, point: Point, kept: Network | None) -> float | None:
    if kept is None or point.profit_usd is None:
        return None
    gain = point.profit_usd - exact_profit(apply(grid.case, point.settings), kept)
    return gain if math.isfinite(gain) else None


def _change(grid: SolvedGrid, left: Point | None, reached: Point) -> tuple[str | None, str | None]:
    """Which parts of the design change, and how."""
    if left is None:
        return None, None
    if left.design is None or reached.design is None:
        return "feasibility", "no plan" if reached.design is None else "a plan becomes possible"
    old, new = grid.named(left.design), grid.named(reached.design)
    changes = service_changes(old, new)
    return ", ".join(changed_parts(changes)), "; ".join(in_brief(old, new, changes))


def _promised_days(grid: SolvedGrid, point: Point) -> float | None:
    """The mean over the TEU on offer that have a promise: their target or their limit, whichever is less."""
    lots = apply(grid.case, point.settings).lots
    days = np.fmin(lots.target_transit_days, lots.max_transit_days)
    teu = lots.teu[promised := np.isfinite(days)]
    return float(teu @ days[promised] / teu.sum()) if teu.any() else None


def _weight_usd(stop: Stop) -> float:
    """A change that is forced saves the whole of the profit."""
    if stop.from_step is None:
        return 0.0
    return abs(stop.point.profit_usd or 0.0) if stop.gain_usd is None else stop.gain_usd


def _cells(grid: SolvedGrid, point: Point) -> tuple[Any, ...]:
    is_base = point.position == grid.base.position
    return point.position, is_base, point.profit_usd, point.co2_t, *grid.spell(point.design)
