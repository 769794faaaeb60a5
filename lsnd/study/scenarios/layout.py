"""Where a grid's scenarios lie, so that the work can follow which of them are neighbours."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lsnd.study.scenarios.expand import is_number, label, own_value
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.scenario import Case, Settings


class Layout:
    """Each scenario as a point: a coordinate for each axis that varies, scaled from 0 to 1."""

    def __init__(self, case: Case, base: Settings, settings: Sequence[Settings]) -> None:
        self.values: dict[str, list[Any]] = {}
        columns = [np.zeros(len(settings) + 1)]
        axes = sorted({axis for one in settings for axis in one})
        for axis in axes:
            own = own_value(case, axis, axes)
            values = [one.get(axis, own) for one in settings]
            if any(value != values[0] for value in values):
                self.values[axis] = values
                columns.append(_scaled([*values, base.get(axis, own)]))
        *_, centre = points = np.column_stack(columns)
        self._points = points[:-1]
        self.nearest_base = int(np.abs(self._points - centre).sum(axis=1).round(9).argmin())

    def spread(self, count: int, among: list[int]) -> list[int]:
        """Of some scenarios, the nearest to the base, then again and again the furthest from all taken."""
        first = among[self._distances(self.nearest_base)[among].argmin()]
        taken, gap = [self.nearest_base if self.nearest_base in among else first], np.full(len(among), np.inf)
        while len(taken) < count:
            gap = np.minimum(gap, self._distances(taken[-1])[among])
            taken.append(among[gap.argmax()])
        return taken

    def nearest(self, position: int, count: int) -> list[int]:
        """The scenarios nearest to one, itself included."""
        return list(np.argsort(self._distances(position), kind="stable")[:count].tolist())

    def tour(self) -> list[int]:
        """All scenarios, in an order that keeps neighbours together."""
        return list(self._halved(np.arange(len(self._points))).tolist())

    def _distances(self, position: int) -> Floats:
        squares: Floats = ((self._points - self._points[position]) ** 2).sum(axis=1).round(9)
        return squares

    def _halved(self, members: Ints) -> Ints:
        if len(members) <= 16:
            return members
        points = self._points[members]
        members = members[np.argsort(points[:, np.ptp(points, axis=0).argmax()], kind="stable")]
        middle = math.ceil(len(members) / 2)
        return np.concatenate([self._halved(members[:middle]), self._halved(members[middle:])])


def _scaled(values: list[Any]) -> Floats:
    """The last value is the base's, which need not lie within the grid."""
    if not all(map(is_number, values)):
        # Nothing is known of how near one method or list of ports is to another, so the base's comes first.
        ranks = {text: rank for rank, text in enumerate(dict.fromkeys(map(label, [values[-1], *values])))}
        values = [ranks[label(value)] for value in values]
    numbers = np.array(values, dtype=float)
    scaled: Floats = (numbers - numbers[:-1].min()) / np.ptp(numbers[:-1])
    return scaled
