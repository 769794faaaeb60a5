"""A run's results, as the points of a space whose axes its grid varies."""

import json
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.grid.clashes import override
from lsnd.schemas.axes import AXES, in_order
from lsnd.study.plans.designs import Named, with_ships
from lsnd.study.plans.services import by_name, from_names, services_sql
from lsnd.study.results.inputs import stored_case
from lsnd.study.results.run import Run
from lsnd.study.scenarios.expand import AS_GIVEN, is_number, label, own_value, rising
from lsnd_core.model.design import Design, Network, Rotation, canonical
from lsnd_core.model.scenario import Case, Settings
from lsnd_core.solvers import Solver, solvers_for

BAR = " | "  # between the services of a network, in one cell
_MOST_NETWORKS = 48


class Point(NamedTuple):
    """Some settings and their best plan, if they have one."""

    settings: Settings
    design: Network | None = None  # as with_ships gives it; it may be empty
    profit_usd: float | None = None
    co2_t: float | None = None
    position: int | None = None  # None where the grid has no such scenario
    name: str = ""
    today_profit_usd: float | None = None


@dataclass(frozen=True)
class SolvedGrid:
    case: Case
    axes: dict[str, dict[str, Any]]  # each axis's values by their labels, rising
    points: dict[tuple[str, ...], Point]  # by their label on each axis
    planned: list[Point]  # every scenario that has a plan, the base first
    rotations: list[Rotation]  # all that won as the only service, the base's first, and today's
    networks: list[Network] = field(default_factory=list)  # the base's, those that won most, and today's
    own: dict[str, Any] = field(default_factory=dict)  # where the case lies on each axis

    @property
    def base(self) -> Point:
        return self.planned[0]

    @cached_property
    def solver(self) -> Solver:
        """The slowest that a scenario needs, which the ends of the axes show."""
        ends = ({axis: list(values.values())[end]} for axis, values in self.axes.items() for end in (0, -1))
        solvers = solvers_for(self.case, [self.moved(end) for end in ({}, *ends)])
        return min(solvers, key=lambda solver: solver.prices_instantly)

    def candidates(self, solver: Solver) -> list[Network]:
        """The designs to try in other scenarios: with every fleet, where the solver has the time."""
        return [(Design(one),) for one in self.rotations] if solver.prices_instantly else self.networks

    def moved(self, changes: Settings) -> Settings:
        """The base's settings, with these values of the axes."""
        settings = override(self.base.settings, changes)
        return {axis: value for axis, value in settings.items() if value != AS_GIVEN}

    def value(self, settings: Settings, axis: str) -> Any:
        return settings[axis] if axis in settings else self.own[axis]

    def place(self, settings: Settings) -> dict[str, str]:
        return {axis: label(self.value(settings, axis)) for axis in self.axes}

    def named(self, design: Network) -> list[Named]:
        settled = "rotation", "vessel_class", "ships", "passages"
        return [{key: service.get(key) for key in settled} for service in by_name(self.case, design)]

    def routes(self, design: Network | None) -> str | None:
        """Each service's passages as the warehouse holds them, or None where the case offers no choice."""
        return json.dumps([one.passages for one in design]) if design and self.case.passages else None

    def spell(self, design: Network | None) -> tuple[Any, ...]:
        """Its rotations, classes, ships, services and each one's ships, as the warehouse holds them."""
        if design is None:
            return (None,) * 5
        services = self.named(design)
        classes, ships = ([service[key] for service in services] for key in ("vessel_class", "ships"))
        return (
            BAR.join(" ".join(service["rotation"]) for service in services),
            BAR.join(classes) if all(classes) else None,
            sum(ships) if all(ships) else None,
            len(services),
            BAR.join(map(str, ships)) if all(ships) else None,
        )


def load_grid(run: Run) -> SolvedGrid | None:
    """None if no scenario has a plan. Failed scenarios tell nothing, and are left out."""
    rows, varied, bases, todays = run.warehouse.several([(query, [run.run_id]) for query in _QUERIES])
    case = to_case(stored_case(run.warehouse, run.run_id).tables)
    answered = [_point(case, row) for row in rows]
    planned = [point for point in answered if point.design is not None]
    if not planned:
        return None
    names = in_order(row["axis"] for row in varied)
    every = {axis for point in answered for axis in point.settings}
    own = {axis: own_value(case, axis, every) for axis in names}
    axes = {axis: _values(answered, axis, own[axis]) for axis in names}
    grid = SolvedGrid(
        case, {axis: values for axis, values in axes.items() if len(values) > 1}, {}, [], [], [], own
    )
    wanted = json.loads(bases[0]["settings"])
    base = min(planned, key=lambda point: _distance(grid, point.settings, wanted))
    grid.planned.extend([base, *(point for point in planned if point is not base)])
    for point in (base, *answered):
        grid.points.setdefault(tuple(grid.place(point.settings).values()), point)
    winners = [point.design for point in grid.planned if point.design is not None]
    alone = (design[0].rotation for design in (*winners, case.today) if len(design) == 1)
    grid.rotations.extend(dict.fromkeys(canonical(one) for one in alone if case.must_call.issubset(one)))
    most = [design for design, _ in Counter(winners).most_common(_MOST_NETWORKS)]
    today = [with_ships(from_names(case, json.loads(row["today_services"]))) for row in todays]
    grid.networks.extend(dict.fromkeys([winners[0], *most, *today]))
    return grid


_QUERIES = (
    f"""SELECT position, name, settings, profit_usd, co2_t, today_profit_usd,
           {services_sql("results")} AS services
       FROM results WHERE run_id = ? AND status <> 'failed' ORDER BY is_base DESC, position""",
    "SELECT DISTINCT axis FROM scenario_axes WHERE run_id = ?",
    "SELECT settings FROM scenarios WHERE run_id = ? AND is_base",
    """SELECT today_services FROM results WHERE run_id = ? AND today_services IS NOT NULL
       ORDER BY is_base DESC, position LIMIT 1""",
)


def _point(case: Case, row: dict[str, Any]) -> Point:
    design = None if row["profit_usd"] is None else with_ships(from_names(case, row["services"]))
    return Point(json.loads(row["settings"]), design, *(row[name] for name in Point._fields[2:]))


def _values(points: list[Point], axis: str, own: Any) -> dict[str, Any]:
    """Text keeps the grid's order, after the base's."""
    values = [point.settings.get(axis, own) for point in points]
    if AXES[axis].kind != "text":
        values.sort(key=rising)
    return {label(value): value for value in values}


def _distance(grid: SolvedGrid, settings: Settings, wanted: Settings) -> float:
    """Each axis counts for at most 1: a number by its share of the range, anything else in full."""
    total = 0.0
    for axis, values in grid.axes.items():
        one, other = grid.value(settings, axis), grid.value(wanted, axis)
        ends = next(iter(values.values())), next(reversed(values.values()))
        if all(map(is_number, (one, other, *ends))):
            total += abs(one - other) / (ends[1] - ends[0])
        else:
            total += one != other
    return total
