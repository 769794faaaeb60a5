"""The grid that the tests of flows and servers solve, and its right answers."""

import lsnd
from lsnd.study.results.run import Run
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving.recording import Recording, record_here
from lsnd.warehouse.store import Warehouse


class Grid:
    """A grid with warm starts, and a budget so small that what a scenario starts from decides its plan."""

    budget = 10_000
    vary = {  # noqa: RUF012
        "fuel_factor": [0.7, 1.1, 1.5],
        "demand_factor": [0.8, 1.0, 1.2, 1.4, 1.6],
        "freight_factor": [0.5, 0.75, 1.0, 1.25],
        "eca_count": [0, 12],
    }
    size = 120

    def arguments(self):
        axes = (f"--vary={axis}={','.join(map(str, values))}" for axis, values in self.vary.items())
        return ["run", "transpacific", *axes, f"--budget={self.budget}"]

    def study(self):
        return prepare("transpacific", vary=self.vary, options=Options(budget=self.budget))

    def plans(self, run):
        """All that must not depend on how the run was carried out."""
        run = lsnd.show(run) if isinstance(run, str) else run
        return run.comparison[["name", "status", "profit_usd", "co2_t", "design"]].to_dict("records")


def solved_grid(home):
    """With `unbroken`, its run in one thread and without Prefect."""
    grid, warehouse = Grid(), Warehouse(home)
    grid.unbroken = Run(warehouse, record_here(Recording(warehouse, grid.study(), "run")))
    return grid
