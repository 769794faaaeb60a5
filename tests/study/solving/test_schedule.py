"""Grids of networks: warm starts, the closing pass, and sameness however a run is carried out."""

import pytest

import lsnd
from lsnd.study.results.run import Run
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving import schedule
from lsnd.study.solving.batches import Batch, Job, solve_batch
from lsnd.study.solving.cores import share_cores
from lsnd.study.solving.pool import preferred_network
from lsnd.study.solving.recording import Recording, record_here
from lsnd.study.solving.request import Stage
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from tests.study.audit.helpers import PORTS, small_case

# The budget is so small that what a scenario starts from decides its plan.
OPTIONS = Options(budget=2000)
VARY = {"max_services": [1, 2], "demand_factor": [0.5, 1, 2, 4]}


def unbroken_profits(study):
    """On one core, and with no warehouse between the stages."""
    answers = {}
    plan = schedule.Schedule(study, answers)
    for stage in plan.stages():
        for batch in plan.batches(stage, "unbroken"):
            answers |= solve_batch(batch).answers
    return [answers[key].profit_usd for key in study.keys]


def until_the_last_warm_network(batch):
    if batch.stage == "warm" and len(batch.jobs) == 1:
        raise KeyboardInterrupt
    return solve_batch(batch)


def test_a_mixed_grid_resumes_on_more_cores_closes_on_the_best_and_replays(monkeypatch):
    few = schedule.SLOW._replace(all_cold=1, fewest_anchors=1, warm_batch=2)
    monkeypatch.setattr(schedule, "SLOW", few)
    study, warehouse = prepare(small_case(PORTS[2:]), vary=VARY, options=OPTIONS), Warehouse()
    with pytest.raises(KeyboardInterrupt):
        record_here(Recording(warehouse, study, "run"), solve=until_the_last_warm_network)
    run = Run(warehouse, record_here(Recording(warehouse, study, "run"), cores=3))
    assert (run.info["reused"], run.info["solved"]) == (7, 1)
    final = run.comparison["profit_usd"].to_numpy()
    assert final.tolist() == unbroken_profits(study)

    query = (
        "FROM choices JOIN solves USING (solve_id) WHERE choices.run_id = ? AND NOT closing ORDER BY position"
    )
    first = warehouse.frame(query, [run.run_id])
    assert first["is_network"].tolist() == [False] * 4 + [True] * 4
    assert first["stage"].tolist() == ["cold"] * 4 + ["warm", "cold", "warm", "warm"]
    assert (final >= first["profit_usd"] - 1).all()
    assert (final[4:] >= final[:4] - 1).all(), "a second service is allowed, not required"
    assert lsnd.replay(run).identical


def test_the_closing_pass_keeps_locks_and_takes_only_what_is_better():
    study = prepare("feeder", options=OPTIONS)

    def solve(stage, held, pool):
        batch = Batch("", study.case, OPTIONS, stage, [Job("key", {}, held)], pool)
        return solve_batch(batch).answers.get("key")

    today, found = solve(Stage.EVALUATE, None, [study.case.today]), solve(Stage.COLD, None, [])
    unlocked = tuple(design for design in found.network if not design.locked)
    assert solve(Stage.CLOSING, found, [(), today.network, found.network]) is None
    assert set(solve(Stage.CLOSING, today, [unlocked]).network) == set(found.network)
    closed = solve(Stage.CLOSING, today, [(), unlocked, found.network])
    assert closed.network == found.network
    assert closed.profit_usd >= found.profit_usd - 1 > today.profit_usd


def test_a_tie_between_networks_goes_to_todays_then_the_quickest_then_the_least():
    problem = apply(prepare("feeder").case, {})
    least, other = (Design((1, 0), 0), Design((0, 1), 0)), (Design((0, 2), 0),)
    today = problem.today[::-1]
    equal = dict.fromkeys([least, other], (0, 9)).get
    assert preferred_network(problem, {other: 0.5, least: 0.0}, equal) == least
    assert preferred_network(problem, {other: 1.5, least: 0.0}, equal) == other
    assert preferred_network(problem, {other: 0.0, least: 0.5}, {least: (0, 9), other: (0, 8)}.get) == other
    assert preferred_network(problem, {other: 0.0, least: 0.5}, {least: (1, 5), other: (0, 8)}.get) == other
    assert preferred_network(problem, {least: 0.5, today: 0.0}, {least: (0, 1), today: (5, 9)}.get) == today


def test_the_last_round_shares_out_the_idle_cores():
    assert share_cores(8, 3) == [2, 3, 3]
    assert share_cores(2, 5) == [1, 1, 1, 1, 2]
    assert share_cores(2, 4) == [1, 1, 1, 1]
    assert share_cores(4, 0) == []
