"""How far each axis moves a measure from the base: the bars of a tornado chart, and its sentence."""

from typing import NamedTuple

from lsnd.reports.measures import Row
from lsnd.reports.wording.axes import axis_name, axis_value
from lsnd.reports.wording.text import listed, money, number

LEAST_MOVE = 0.5  # of a dollar or a tonne; less rounds to nothing
_LEAST_SHARE = 0.01  # of a bar; a shorter side cannot be seen, and is not worth a clause


class Move(NamedTuple):
    change: float  # from the base
    at: str  # the axis's value there, in words


class Swing(NamedTuple):
    axis: str
    down: Move
    up: Move

    @property
    def width(self) -> float:
        return self.up.change - self.down.change


def swings(answers: Row, measure: str) -> list[Swing]:
    """For "profit_usd" or "co2_t", the widest first."""
    found = []
    for axis in (row["axis"] for row in answers["sensitivity"]):
        points = [p for p in answers["axis_curves"] if p["axis"] == axis and p[measure] is not None]
        base = next(point[measure] for point in points if point["is_base"])
        moves = [Move(point[measure] - base, axis_value(axis, point["label"])) for point in points]
        found.append(Swing(axis, min(moves), max(moves)))
    return sorted(found, key=lambda swing: -swing.width)


def widest_swing(answers: Row, measure: str) -> str:
    name, size = ("Profit", money) if measure == "profit_usd" else ("CO2", _tonnes)
    top, *others = swings(answers, measure)
    moves = [
        f"{verb} by {size(move.change)} a week at {move.at}"
        for verb, move in sorted(
            (("falls", top.down), ("rises", top.up)), key=lambda way: -abs(way[1].change)
        )
        if abs(move.change) >= max(LEAST_MOVE, _LEAST_SHARE * top.width)
    ]
    if not moves:
        return f"{name} does not move."
    tied = [axis_name(swing.axis) for swing in others if top.width - swing.width < LEAST_MOVE]
    also = f" It moves as far with {listed(tied)}." if tied else ""
    return f"{name} moves most with {axis_name(top.axis)}, over the values tried: it {listed(moves)}.{also}"


def _tonnes(change: float) -> str:
    return f"{number(abs(change))} t"
