"""Networks through the commands, the warehouse, reuse, replay and verify."""

import json
import signal
import threading
from dataclasses import replace

import pandas as pd
import pytest

import lsnd
from lsnd.study.plans.services import locks, with_open_ships
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving import batches, interruption
from lsnd.study.solving.reuse import reusable
from lsnd_core.model.design import Design
from tests.commands import invoke, invoke_json
from tests.study.audit.helpers import forge

BUDGET = 4000
ENDLESS = 10**12


def test_a_network_is_stored_in_full_and_cannot_be_forged(home):
    run = lsnd.evaluate(
        "feeder", lsnd.check("feeder").tables["services"], settings={"passage_rule": "shortest"}
    )
    result, (row,), legs = run.result(), run.comparison.itertuples(), run.legs
    services, cargo, lines = result["services"], result["cargo"], result["lines"]
    assert [service["locked"] for service in services] == [False, True, False]
    assert result["today"]["profit_usd"] == result["profit_usd"]
    assert result["transshipped_teu"] == pytest.approx(sum(one["teu"] * one["transfers"] for one in cargo))
    assert result["unserved_teu"] == pytest.approx(sum(one["teu"] for one in result["unserved"]))
    assert "reefer" in {one["lot"] for one in cargo + result["unserved"]}
    assert (
        sum(vessel["ships"] for vessel in result["fleet"]) == row.ships == sum(s["ships"] for s in services)
    )
    assert (row.services, row.vessel_class) == (3, "Coaster 700 | Feeder 1400")
    assert legs["canal_usd"][legs["canals"] == "kiel"].sum() == -lines["canal_fees"] > 0
    of_cargo = sum(lines[line] for line in ("freight", "loading", "discharge", "transshipment", "rejection"))
    assert of_cargo - sum(service["cost_usd"] for service in services) == pytest.approx(result["profit_usd"])

    forge(
        home,
        """UPDATE services SET cost_usd = cost_usd + 1 WHERE service = 2; UPDATE legs SET canals = NULL;
           UPDATE cargo SET transfers = 0; UPDATE unserved SET lot = 'other';
           UPDATE solves SET transshipped_teu = 0, is_network = false""",
    )
    assert [fault.problem for fault in lsnd.verify().faults] == ["mispriced"]
    (solve,) = lsnd.replay().scenarios[0].solves
    named = "is_network transshipped_teu services.cost_usd legs.canals cargo.transfers unserved.lot"
    assert [reason.split()[0] for reason in solve.reasons] == named.split()


def test_an_empty_network_is_a_plan_and_a_refused_one_is_not():
    tables = lsnd.check("feeder").tables
    del tables["services"]
    empty = lsnd.evaluate(tables, {"services": []})
    (row,) = empty.comparison.itertuples()
    assert (row.services, row.ships, row.design) == (0, 0, "no services")
    assert row.profit_usd == empty.result()["lines"]["rejection"] < 0
    too_deep = lsnd.evaluate(
        tables, pd.DataFrame({"rotation": ["NLRTM IEDUB"], "vessel_class": "Baltic 2800"})
    )
    assert "IEDUB" in too_deep.result()["error"]
    assert too_deep.comparison[["profit_usd", "services"]].isna().all(axis=None)


def test_a_search_is_reused_whatever_the_workers():
    first = invoke_json("solve", "feeder", "--budget", BUDGET, "--workers", 1)
    assert first["profit_usd"] >= first["today"]["profit_usd"]
    assert sum(service["locked"] for service in first["services"]) == 1
    assert (
        invoke_json("solve", "feeder", "--budget", BUDGET, "--workers", 3)["reused_from"] == first["run_id"]
    )


def test_a_timed_search_replays_by_its_trail():
    heard = []
    run = lsnd.solve(
        "feeder", time_limit_s=0.2, workers=1, progress=lambda _: heard.append(threading.current_thread())
    )
    assert set(heard) == {threading.current_thread()}
    (row,) = run.warehouse.rows("SELECT budget, trail FROM solves")
    assert (row["budget"], bool(json.loads(row["trail"]))) == (None, True)
    assert lsnd.replay(run).identical


def test_ctrl_c_keeps_the_best_so_far_which_replays_and_is_never_reused():
    presses = [signal.SIGINT]
    run = lsnd.solve(
        "feeder", budget=ENDLESS, progress=lambda _: presses and signal.raise_signal(presses.pop())
    )
    result = run.result()
    assert (run.info["status"], result["status"]) == ("completed", "feasible")
    assert result["stop_reason"] == "interrupted"
    assert result["profit_usd"] >= result["today"]["profit_usd"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert lsnd.replay(run).identical
    assert not reusable(run.warehouse, prepare("feeder", options=Options(budget=ENDLESS)))


def test_a_second_ctrl_c_does_not_wait_for_the_search(monkeypatch):
    released = threading.Event()

    def deaf(problem, request, control):
        control.progress("first")
        control.progress("second")
        released.wait()
        raise TimeoutError

    monkeypatch.setattr(batches, "run_solver", deaf)
    monkeypatch.setattr(interruption, "_ECHO_S", 0.0)
    with pytest.raises(KeyboardInterrupt):
        lsnd.solve("feeder", progress=lambda _: signal.raise_signal(signal.SIGINT))
    released.set()
    assert lsnd.runs()[["status", "solved"]].values.tolist() == [["interrupted", 0]]


def test_the_papers_algorithm_is_refused_for_a_network(home):
    arguments = "run", "transpacific", "--vary", "max_services=1,2", "--algorithm", "paper", "--dry-run"
    assert "'max_services=2' needs the network model" in invoke(*arguments, expect=2).stderr
    assert not home.exists()


def test_each_lock_holds_one_service_and_the_strictest_picks_first():
    loose, strict = Design((0, 1, 2), locked=True), Design((1, 2, 0), 0, 2, locked=True)
    case = replace(prepare("feeder").case, today=(loose, strict))
    sailed = [Design((2, 0, 1), 0, ships, 12.0, 12.0) for ships in (2, 3, 4)]
    assert locks(case, sailed) == [strict, loose, None]
    assert with_open_ships(case, sailed) == (strict, loose._replace(vessel=0), Design((2, 0, 1), 0))
