"""The search for the robust design, against pricing every candidate in every scenario."""

import itertools
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.api.analysis import analyse
from lsnd.study.analysis import robust
from lsnd.study.analysis.grid import Point, SolvedGrid, load_grid
from lsnd.study.scenarios.study import prepare
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from lsnd_core.service.evaluate import best_of
from tests.study.analysis.runs import make_run

CASE = prepare("transpacific").case


class Table:
    """Made-up regrets, which are least with a choice left open, as real ones are."""

    def __init__(self, regrets):
        self.regrets = regrets

    def of(self, design, scenario):
        return min(
            row[scenario]
            for whole, row in self.regrets.items()
            if all(part in (None, fixed) for part, fixed in zip(design[0], whole, strict=True))
        )


@settings(max_examples=25)
@given(st.randoms(use_true_random=True), st.integers(1, 40), st.sampled_from([0, 0.05, 0.5]))
def test_the_search_finds_the_least_worst_of_any_table(chance, scenarios, unsailable):
    rotations = [(0, 1), (0, 2), (1, 2)]
    designs = itertools.starmap(Design, itertools.product(rotations, range(len(CASE.vessels)), (1, 2)))
    table = {
        design: [
            math.inf if chance.random() < unsailable else chance.randrange(50) * 10 for _ in range(scenarios)
        ]
        for design in designs
    }
    points = [Point({"fuel_factor": 1.0 + at}, (Design((0, 1), 0, 1),), 0.0) for at in range(scenarios)]
    found = robust.least_regret(SolvedGrid(CASE, {}, {}, points, rotations), Table(table))
    assert (max(table[found[0]]) if found else math.inf) == min(map(max, table.values()))


def test_no_candidate_has_less_worst_regret_by_the_plain_pricing(home):
    run = make_run(home, vary={"demand_factor": [0.6, 1, 1.4], "carbon_usd_per_t": [63, 500]})
    rows = run.comparison
    worlds = [(apply(CASE, json.loads(row.settings)), row.profit_usd) for row in rows.itertuples()]

    def regrets(design):
        plans = ((best_of(problem, design), best) for problem, best in worlds)
        return [max(0, best - plan.statement.profit_usd) if plan else math.inf for plan, best in plans]

    answer = analyse(run).robust_design.set_index("design")
    safest, classes = answer.loc["robust"], [vessel.name for vessel in CASE.vessels]
    rotation = tuple(map(CASE.ports.index, safest.rotation.split()))
    own = regrets(Design(rotation, classes.index(safest.vessel_class), int(safest.ships)))
    assert [max(own), sum(own) / len(own)] == pytest.approx(
        [safest.worst_regret_usd, safest.mean_regret_usd], abs=1
    )
    assert safest.worst_scenario == rows.name[own.index(max(own))]
    rivals = itertools.product(
        load_grid(run).rotations, {classes.index(c) for c in rows.vessel_class}, range(8, 26)
    )
    assert min(max(regrets(Design(*rival))) for rival in rivals) >= safest.worst_regret_usd - 1
    assert safest.worst_regret_usd < answer.worst_regret_usd["base"]
    assert answer.worst_regret_usd["today"] == pytest.approx(rows.gain_over_today_usd.max())


def test_the_robust_ship_count_need_not_have_won_anywhere(home):
    run = make_run(home, settings={"method": "mpnw-lro"}, vary={"handling_teu_per_h": [15, 150]})
    fewest, most = sorted(run.comparison.ships)
    assert fewest < analyse(run).robust_design.ships[0] < most


def test_the_robust_design_keeps_to_the_tightest_limit(home):
    answer = analyse(make_run(home, grid={"one_at_a_time": {"max_ships": [6]}})).robust_design.set_index(
        "design"
    )
    assert answer.ships["robust"] <= 6 < answer.ships["base"]
    assert (answer.unsailable["robust"], answer.unsailable["base"]) == (0, 1)
    assert math.isnan(answer.worst_regret_usd["base"])
