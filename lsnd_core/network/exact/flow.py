"""The best cargo flow and speeds on given rotations, as a linear program whose columns are generated.

Cargo has a column for each path. A service has one for each class, number of ships and speed tried, which
supplies slots on its legs and hours for handling; its columns sum to 1. Where a service has several
options, the program may blend them, and is a relaxation.

For any prices on slots, hours and ships, what the cargo and the services could gain each by itself sums to a
bound. So a bound never rests on HiGHS, or on all columns having been found.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from lsnd_core.costs.cargo import rejection_usd
from lsnd_core.costs.ships import ownership_usd
from lsnd_core.highs import new_highs, run
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.design import Rotation
from lsnd_core.model.plan import Plan, Service, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.network.exact.cargo import KnownPaths, PathColumns
from lsnd_core.network.exact.first_paths import first_paths
from lsnd_core.network.exact.options import Option
from lsnd_core.network.exact.owned import OwnedShips
from lsnd_core.network.exact.paths import Calls

Mask = NDArray[np.bool_]

WHOLE = 1e-6  # A share this near 0 or 1 is whole.
_EXACT_USD = 0.01  # The program stops this near its bound.
_LEAST_GAIN_USD = 1e-5
_ZERO_PRICE = 1e-7
_MOST_ROUNDS = 1000
_FEW_PATHS = 400  # A round adds this many paths, or one for each leg. More only slow the simplex down.


class Flow(NamedTuple):
    profit_usd: float
    bound_usd: float
    option_bound_usd: Floats  # [option], for the plans that take it
    share: Floats  # [option]
    teu: Floats  # [path]
    owning_usd: Floats  # [class], what one more ship in use adds to its charter rate, where some are owned


class FlowProgram:
    def __init__(self, problem: Problem, rotations: Sequence[Rotation], options: Sequence[Option]) -> None:
        """`options` are in order of service, and every service has one."""
        self.rotations, self.options = rotations, options
        self.service = np.array([option.service for option in options])
        self.vessel = np.array([option.trip.vessel for option in options])
        self.ships = np.array([option.ships for option in options])
        self.fastest_h = np.array([option.trip.fastest_h for option in options])
        self.capacity_teu = np.array([option.trip.ship.capacity_teu for option in options])
        self.available = np.array(
            [np.inf if v.available is None else v.available for v in problem.vessels], float
        )
        self.calls = Calls(problem, rotations)
        self.work = 0
        self._takes_time = problem.cargo_takes_time
        self._rejection_usd = rejection_usd(problem)
        self._legs, services = len(self.calls.nm), len(rotations)
        self._blend_row, self._fleet_row = self._legs + services, self._legs + 2 * services
        self._highs = new_highs(presolve="off", solver="simplex")
        upper = np.concatenate([np.zeros(self._blend_row), np.ones(services), self.available])
        lower = np.full(len(upper), -np.inf)
        lower[self._blend_row : self._fleet_row] = 1.0
        self._highs.addRows(len(upper), lower, upper, 0, [], [], [])
        self._owned = OwnedShips(problem, self._highs, self._fleet_row)
        self._has_owned = np.isin(np.arange(len(self.available)), self._owned.classes)
        self._for_hire = np.where(np.isinf(self.available) | self._has_owned, 0.0, self.available)
        self._columns: list[int] = []  # the services' columns, and then for each its option, cost and hours
        self._column_option: list[int] = []
        self._column_usd: list[float] = []
        self._column_h: list[float] = []
        for number, option in enumerate(options):
            self._add_speed(number, option.handling_at(0.0))
        self._idle_usd = np.array(self._column_usd)
        self.cargo = KnownPaths(problem, self.calls)
        self._paths = PathColumns(self.cargo, self._highs)
        self._problem = problem

    def start(self, hint: Sequence[Shipment], stop: Callable[[], bool]) -> None:
        """Give the cargo its first columns."""
        paths = self.calls.paths_of(hint)
        if not len(paths.lot):
            largest_teu = np.zeros(len(self.rotations))
            np.maximum.at(largest_teu, self.service, self.capacity_teu)
            known = KnownPaths(self._problem, self.calls)
            paths = first_paths(known, largest_teu[self.calls.service], stop)
        self._paths.add(paths)

    def solve(self, allowed: Mask, cutoff_usd: float, stop: Callable[[], bool]) -> Flow:
        """The best flow with these options, which must fit the fleet. It gives up below `cutoff_usd`."""
        highs, count = self._highs, len(self._columns)
        upper = allowed[self._column_option].astype(float)
        highs.changeColsBounds(count, self._columns, np.zeros(count), upper)
        if self._takes_time and self._problem.port_scope is not None:
            self._paths.charge_lifts(self._least_lifts_usd(allowed))
        if self._problem.owns_ships:
            self._owned.allow(
                self.service[allowed], self.vessel[allowed], self.ships[allowed], self.available
            )
        bounds = np.where(allowed, np.inf, -np.inf)
        for _ in range(_MOST_ROUNDS):
            profit_usd, values, prices = self._optimum()
            cargo_usd, paths = self.cargo.better(prices[: self._blend_row], max(self._legs, _FEW_PATHS))
            gains, speeds = self._best_speeds(allowed, prices)
            best = np.full(len(self.rotations), -np.inf)
            np.maximum.at(best, self.service, gains)
            ship_usd = prices[self._fleet_row :]
            ships_usd = ship_usd @ self._for_hire + self._owned.gain_usd(ship_usd)
            total_usd = cargo_usd + best.sum() + ships_usd - self._rejection_usd
            bounds = np.minimum(bounds, total_usd + gains - best[self.service])
            bound_usd = float(bounds.max())
            share = np.bincount(self._column_option, values[self._columns], len(self.options)).astype(float)
            flow = Flow(
                profit_usd, bound_usd, bounds, share, self._paths.carried(values), ship_usd * self._has_owned
            )
            near_usd = _EXACT_USD
            if self.blends(flow):  # It will be split, and needs only a rough bound.
                near_usd += max(0.0, min(0.002 * cargo_usd, 0.2 * (profit_usd - cutoff_usd)))
            settled = bound_usd <= max(cutoff_usd, profit_usd + near_usd)
            if settled or not (len(paths.lot) or speeds) or stop():
                break
            self._paths.add(paths)
            for number, handling_h in speeds:
                self._add_speed(number, handling_h)
        return flow

    @property
    def columns(self) -> PathColumns:
        return self._paths

    def blends(self, flow: Flow) -> bool:
        return int(np.count_nonzero(flow.share > 1 - WHOLE)) < len(self.rotations)

    def shortened(self) -> Floats:
        """Of the flows that tie with the last, that of fewest TEU-miles. It spoils the program."""
        highs = self._highs
        solution = highs.getSolution()
        values = np.array(solution.col_value)
        held = np.flatnonzero(np.abs(solution.col_dual) > _ZERO_PRICE)
        highs.changeColsBounds(len(held), held, values[held], values[held])
        held = np.flatnonzero(np.abs(solution.row_dual) > _ZERO_PRICE)
        levels = np.array(solution.row_value)[held]
        highs.changeRowsBounds(len(held), held, levels, levels)
        costs = np.zeros(len(values))
        costs[self._paths.columns] = self.calls.path_nm(self.cargo.paths) / 1000
        highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        if run(highs) == highspy.HighsModelStatus.kOptimal:
            values = np.array(highs.getSolution().col_value)
        return self._paths.carried(values)

    def plan(self, chosen: Ints, teu: Floats) -> tuple[Plan, float]:
        """The plan that runs these options and carries this flow, and its profit."""
        teu = self.cargo.on_all_paths(teu)
        profit_usd, services = float(self.cargo.gain_usd @ teu) - self._rejection_usd, []
        for number, handling_h in zip(chosen, self.cargo.use(teu)[self._legs :].tolist(), strict=True):
            option = self.options[number]
            rotation = self.rotations[option.service]
            legs = option.trip.legs(self._problem, rotation, option.free_h - handling_h)
            services.append(Service(rotation, option.trip.vessel, option.ships, legs))
            profit_usd -= option.usd(handling_h)
        profit_usd -= ownership_usd(self._problem, ((each.vessel, each.ships) for each in services))
        cargo = sorted(self.calls.shipments(self.cargo.paths, teu), key=lambda each: (each.lot, each.path))
        return Plan(tuple(services), tuple(cargo)), profit_usd

    def _least_lifts_usd(self, allowed: Mask) -> Floats:
        """The least extra that these options pay for a lift at each call; exact once classes are chosen."""
        usd_per_h = np.full(self._legs, np.inf)
        for number in np.flatnonzero(allowed).tolist():
            service, trip, _ = self.options[number]
            own = self.calls.legs_of(service)
            usd_per_h[own] = np.minimum(usd_per_h[own], trip.prices.port_extra_usd_per_h)
        return np.asarray(usd_per_h * self.cargo.lift_h)

    def _optimum(self) -> tuple[float, Floats, Floats]:
        """The program's profit, its columns' values, and the prices of its rows."""
        highs = self._highs
        if run(highs) != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            if (status := run(highs)) != highspy.HighsModelStatus.kOptimal:
                raise ArithmeticError(f"HiGHS could not solve the cargo flow: {status}")
        solution, info = highs.getSolution(), highs.getInfo()
        self.work += 100_000 + self.calls.work + highs.getNumNz() * (20 + info.simplex_iteration_count // 5)
        duals = -np.array(solution.row_dual[: self._fleet_row + len(self.available)])
        prices, owned = np.maximum(duals, 0.0), self._fleet_row + self._owned.classes
        prices[self._fleet_row :][np.isinf(self.available)] = 0.0
        prices[owned] = duals[owned]
        profit_usd = -info.objective_function_value - self._rejection_usd - self._owned.fewest_usd
        return profit_usd, np.array(solution.col_value), prices

    def _best_speeds(self, allowed: Mask, prices: Floats) -> tuple[Floats, list[tuple[int, float]]]:
        """What each option could gain at these prices, and the new speeds that are worth a column."""
        slot_usd = np.add.reduceat(prices[: self._legs], self.calls.first)[self.service]
        gains = slot_usd * self.capacity_teu - prices[self._fleet_row + self.vessel] * self.ships
        gains[~allowed] = -np.inf
        if not self._takes_time:
            return gains - self._idle_usd, []
        hour_usd = prices[self._legs + self.service]
        owner = self._column_option
        known = np.full(len(self.rotations), -np.inf)
        np.maximum.at(
            known, self.service[owner], gains[owner] + hour_usd[owner] * self._column_h - self._column_usd
        )
        best: dict[int, tuple[float, int, float]] = {}
        for number in np.flatnonzero(allowed).tolist():
            option, usd_per_h = self.options[number], hour_usd.item(number)
            handling_h = option.handling_at(usd_per_h)
            gains[number] += usd_per_h * handling_h - option.usd(handling_h)
            if gains[number] > best.get(option.service, (known[option.service] + _LEAST_GAIN_USD,))[0]:
                best[option.service] = gains[number], number, handling_h
        self.work += 2000 * int(allowed.sum())
        return gains, [(number, handling_h) for _, number, handling_h in best.values()]

    def _add_speed(self, number: int, handling_h: float) -> None:
        option = self.options[number]
        service, usd = option.service, option.usd(handling_h)
        entries = dict.fromkeys(self.calls.legs_of(service), -option.trip.ship.capacity_teu)
        if self._takes_time and handling_h > 1e-9:
            entries[self._legs + service] = -handling_h
        entries |= {self._blend_row + service: 1.0, self._fleet_row + option.trip.vessel: option.ships}
        self._columns.append(self._highs.getNumCol())
        self._column_option.append(number)
        self._column_usd.append(usd)
        self._column_h.append(handling_h)
        self._highs.addCol(usd, 0.0, 1.0, len(entries), list(entries), list(entries.values()))
