"""Both solvers keep the promises of their one interface, and each problem gets the right one."""

import math

import pytest

from lsnd.schemas.axes import AXES
from lsnd.study.scenarios.study import prepare
from lsnd_core import solvers
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from lsnd_core.solvers import FAST_PATH, GENERAL, Incumbent, solver_for, solvers_for

BOTH = pytest.mark.parametrize("solver", [FAST_PATH, GENERAL], ids=["fast path", "general"])


@pytest.fixture(scope="module")
def case():
    return prepare("transpacific").case


@pytest.fixture(scope="module")
def problem(case):
    """Without handling time, which the general solver's estimates do not allow for in full."""
    return apply(case, {"handling_teu_per_h": None})


@pytest.fixture(scope="module")
def designs(problem):
    """Today's rotation and two shorter ones with its class, the most profitable first."""
    rotation, vessel, *_ = problem.today[0]
    found = [(Design(rotation[first:], vessel),) for first in (0, 2, 4)]
    return sorted(found, key=lambda network: -FAST_PATH.best_plan(problem, network).statement.profit_usd)


def test_a_grids_scenarios_get_the_solvers_that_they_would_get_alone(case):
    scenarios = [{}, {"max_services": 2}, {"call_h": 1.0, "fuel_factor": 2.0}, {"call_h": 0.0}]
    assert solvers_for(case, scenarios) == [FAST_PATH, GENERAL, GENERAL, FAST_PATH]


def test_a_neutral_setting_never_changes_the_solver(case):
    values = {"eca_ports": [case.ports[0]], "method": "mpnw-lro", "closed_canals": ["suez"]}
    for axis in solvers._NEUTRAL_SETTINGS:
        assert axis in AXES
        assert solver_for(apply(case, {axis: values.get(axis, 2)})) is FAST_PATH


@BOTH
def test_estimates_and_evaluations_agree_with_the_best_plan(solver, problem, designs):
    exact = [FAST_PATH.best_plan(problem, network).statement.profit_usd for network in designs]
    error_usd = solver.estimate_error * float(problem.lots.teu @ problem.lots.rate_usd_per_teu)
    assert solver.estimate_profits(problem, designs) == pytest.approx(exact, abs=error_usd + 0.01)
    assert solver.evaluate(problem, designs[0]).best.statement.profit_usd == pytest.approx(exact[0], abs=1)


@BOTH
def test_a_design_that_cannot_sail_has_no_plan(solver, problem, designs):
    one_ship = (designs[0][0]._replace(ships=1),)
    assert solver.best_plan(problem, one_ship) is None
    assert solver.estimate_profits(problem, [one_ship]) == [-math.inf]


@BOTH
def test_a_shortlist_leads_with_the_best_and_leaves_out_the_scenarios_own(solver, problem, designs):
    starts = [solver.as_start(network) for network in reversed(designs)]
    assert solver.shortlist(problem, starts)[0] == starts[-1]
    own = Incumbent(starts[-1], solver.best_plan(problem, starts[-1]).statement.profit_usd)
    assert solver.shortlist(problem, starts, own) == []
