"""What owning ships adds to the flow program.

A class's row then says that the ships in use are the fewest that the options allow, plus two columns: the
further ships up to those owned, and those beyond. Where the cost is concave both columns have the slope of
its chord, which is a relaxation that turns exact as the options narrow.
"""

import numpy as np
from numpy.typing import NDArray

from lsnd_core.costs.ships import ownership
from lsnd_core.highs import Highs
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.problem import Problem


class OwnedShips:
    def __init__(self, problem: Problem, highs: Highs, first_row: int) -> None:
        """The program has a row for each class, from `first_row` on."""
        self.classes: Ints = np.flatnonzero([vessel.owned for vessel in problem.vessels])
        self._owned = [ownership(problem.vessels[number]) for number in self.classes]
        self._highs, self._rows, self._first_column = highs, first_row + self.classes, highs.getNumCol()
        for row in self._rows.repeat(2).tolist():
            highs.addCol(0.0, 0.0, 0.0, 1, [row], [-1.0])
        # For each class: the fewest ships, those at which the cost bends, and the most; and their costs.
        self._ships, self._usd = np.zeros((2, len(self.classes), 3))

    @property
    def fewest_usd(self) -> float:
        """What the program's objective leaves out."""
        return float(self._usd[:, 0].sum())

    def allow(self, service: Ints, vessel: Ints, ships: Ints, available: Floats) -> None:
        """Given the service, class and ships of each option that is still allowed."""
        starts = np.flatnonzero(np.diff(service, prepend=-1))
        for at, (number, owned) in enumerate(zip(self.classes, self._owned, strict=True)):
            own: NDArray[np.int64] = ships * (vessel == number)
            fewest, most = np.minimum.reduceat(own, starts).sum(), np.maximum.reduceat(own, starts).sum()
            most = max(min(most, available[number]), fewest)
            bend = np.clip(owned.ships, fewest, most) if owned.saving_usd > 0 else most
            self._ships[at] = fewest, bend, most
            self._usd[at] = list(map(owned.usd, self._ships[at]))
            self._highs.changeRowBounds(int(self._rows[at]), fewest, fewest)
        more = np.diff(self._ships).ravel()
        columns = self._first_column + np.arange(len(more))
        self._highs.changeColsBounds(len(more), columns, 0 * more, more)
        self._highs.changeColsCost(len(more), columns, np.diff(self._usd).ravel() / np.maximum(more, 1.0))

    def gain_usd(self, usd_per_ship: Floats) -> float:
        """The most that these classes could gain by hiring their ships to the services at these prices."""
        return float((usd_per_ship[self.classes, None] * self._ships - self._usd).max(axis=1).sum())
