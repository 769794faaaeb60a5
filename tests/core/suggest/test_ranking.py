"""The suggestions for small seeded cases, against pricing every single change."""

import random
from dataclasses import replace

import numpy as np
import pytest

from lsnd_core.model.design import Design, canonical
from lsnd_core.pricing.statement import price
from lsnd_core.solvers import FAST_PATH, solver_for
from lsnd_core.suggest.changes import Kind, single_changes
from lsnd_core.suggest.ranking import suggest
from tests.core.network.cases import random_network_problem
from tests.core.service.cases import random_problem

TOP = 3


def usd(priced):
    return priced.statement.profit_usd if priced else -np.inf


def sailing(problem, seed, services):
    """The problem with random services today, each with its best class and ships written down."""
    draw = random.Random(seed)
    for _ in range(30):
        rotations = [tuple(draw.sample(range(len(problem.ports)), 3)) for _ in range(services)]
        if best := solver_for(problem).best_plan(problem, tuple(map(Design, rotations))):
            today = tuple(Design(one.rotation, one.vessel, one.ships) for one in best.plan.services)
            return replace(problem, today=today)
    raise AssertionError("nothing sails in this case")


def one_call_away(rotation, ports):
    """For each call that is dropped, added or moved, the other cycles that it can make, legal or not."""
    shorter = [rotation[:at] + rotation[at + 1 :] for at in range(len(rotation))]
    bases = [*((rotation, port) for port in range(ports)), *zip(shorter, rotation, strict=True)]
    longer = [[(*calls[:at], port, *calls[at:]) for at in range(len(calls))] for calls, port in bases]
    seen, groups = {canonical(rotation)}, []
    for places in [*([calls] for calls in shorter), *longer]:
        groups.append(set(map(canonical, places)) - seen)
        seen |= groups[-1]
    return groups


def every_profit(problem):
    """Of each single change, the best first. A call has today's ships, and its best place."""
    profits, today = [], problem.today
    for at, design in enumerate(today):
        groups = one_call_away(design.rotation, len(problem.ports))
        ideas = [[design._replace(rotation=one) for one in places] for places in groups if places]
        ideas += [[design._replace(ships=ships)] for ships in (design.ships - 1, design.ships + 1) if ships]
        ideas += [[Design(design.rotation, v)] for v in range(len(problem.vessels)) if v != design.vessel]
        for designs in ideas * (not design.locked):
            networks = ((*today[:at], one, *today[at + 1 :]) for one in designs)
            profits.append(max(usd(solver_for(problem).best_plan(problem, one)) for one in networks))
    return sorted(profits, reverse=True)


def assert_none_is_missed(problem, least_usd=None):
    found = suggest(problem, TOP, threads=2)
    least_usd = usd(found.retimed) + 1 if least_usd is None else least_usd
    wanted = [profit for profit in every_profit(problem)[:TOP] if profit > least_usd]
    assert wanted and len(found.best) >= len(wanted)
    for (change, priced), profit_usd in zip(found.best, wanted, strict=False):
        week = price(problem, priced.plan)
        assert not week.faults and week.profit_usd == pytest.approx(usd(priced))
        assert week.profit_usd >= profit_usd - 1  # It may be more, as a call may take a ship with it.
        assert priced.plan.services[change.service].rotation == change.rotation
    return found


def with_lots(problem, **columns):
    lots = problem.lots
    return replace(
        problem, lots=lots._replace(**{n: np.zeros(len(lots.teu)) + v for n, v in columns.items()})
    )


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_one_service_on_the_fast_path(seed):
    problem = sailing(random_problem(seed, 5, limits=False), seed, 1)
    assert solver_for(problem) is FAST_PATH
    assert_none_is_missed(problem)


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_networks(seed):
    assert_none_is_missed(sailing(random_network_problem(seed, 5), seed, 2))


@pytest.mark.parametrize(("seed", "services"), [(1, 1), (2, 2)])
def test_under_transit_limits(seed, services):
    problem = random_network_problem(seed, 4, max_services=services, handling_teu_per_h=None)
    days = problem.distance_nm[problem.lots.origin, problem.lots.destination] / 200 + 3
    assert_none_is_missed(sailing(with_lots(problem, max_transit_days=days), seed, services))


def test_only_changes_that_make_up_a_shortfall_are_listed():
    problem = sailing(random_problem(2, 5, limits=False), 2, 1)
    lots, calls = problem.lots, problem.today[0].rotation
    lot = np.flatnonzero(np.isin(lots.origin, calls) & ~np.isin(lots.destination, calls))[0]
    for owing in (
        with_lots(problem, min_teu=10.0 * (np.arange(len(lots.teu)) == lot)),
        replace(problem, must_call=frozenset({lots.destination.item(lot)})),
    ):
        found = assert_none_is_missed(owing, -np.inf)
        assert problem.ports[lots.destination[lot]] in found.shortfall
        assert usd(found.today) == pytest.approx(usd(suggest(problem, 1).today))


def test_each_cycle_appears_once_and_only_where_it_is_allowed():
    problem = replace(random_problem(1, 5, limits=False), today=(Design((0, 1, 2, 1, 3), 0, 4),))

    def cycles(problem):
        return [canonical(one.rotation) for one in single_changes(problem) if "call" in one.kind]

    legal = {
        calls
        for calls in set().union(*one_call_away(problem.today[0].rotation, 5))
        if calls.count(1) <= 2 and all(port != calls[at - 1] for at, port in enumerate(calls))
    }
    assert sorted(cycles(problem)) == sorted(legal)
    assert set(cycles(replace(problem, closed_ports=frozenset({4})))) == {c for c in legal if 4 not in c}
    one = replace(problem, parameters=replace(problem.parameters, max_changes=1))
    assert set(cycles(one)) == {calls for calls in legal if len(calls) != 5}
    assert not cycles(replace(problem, keep_rotation=True))
    assert not single_changes(replace(problem, today=(problem.today[0]._replace(locked=True),)))


def test_a_change_of_calls_is_not_credited_with_what_a_ship_earns():
    problem = sailing(random_problem(3, 5, limits=False), 3, 1)
    (today,) = problem.today
    found = suggest(replace(problem, today=(today._replace(ships=today.ships + 1),)), 50).best
    assert Kind.REMOVE_SHIP in [change.kind for change, _ in found]
    fleets = [priced.plan.services[0].ships for change, priced in found if "call" in change.kind]
    assert fleets and min(fleets) > today.ships
