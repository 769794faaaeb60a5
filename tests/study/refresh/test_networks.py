"""Decisions about networks. The search's result is given, so that its luck is the test's to choose."""

from dataclasses import replace
from functools import cache

import pytest

from lsnd.reports.wording.advice import headline, search_remark
from lsnd.schemas.warehouse.refreshes import DECISIONS
from lsnd.study.plans.fixed_design import best_plan
from lsnd.study.plans.named import named
from lsnd.study.plans.services import from_names
from lsnd.study.refresh.decision import decide
from lsnd.study.refresh.summary import decision_json
from lsnd.study.scenarios.study import prepare
from lsnd_core.model.scenario import apply
from tests.study.audit.networks import BALTIC, IRELAND, NORDIC, services

OPEN = dict.fromkeys(("speed_eca_kn", "speed_open_kn"))
BALTIC_2, NORDIC_1 = (*BALTIC[:2], 2), (*NORDIC[:2], 1)  # their best ship counts


@cache
def case():
    return prepare("feeder").case


def world(fuel_factor=1.0):
    """Always through Kiel, so that a service's passages do not change with its ships or its cargo."""
    return apply(case(), {"fuel_factor": fuel_factor, "passage_rule": "shortest"})


def found(problem, *given):
    plan, _ = best_plan(problem, from_names(problem, [service | OPEN for service in services(*given)]))
    return named(problem, plan) | {"run_id": "", "settings": {}}


def refreshed(in_use, problem, result, cost=0.0, fresh=False):
    first = decide(world(), found(world(), *in_use), None, cost)
    first["advised_plan"] |= found(world(), *in_use)  # even if those are not its best ships
    row = decide(problem, found(problem, *result), first, cost, None if fresh else world())
    blank = dict.fromkeys(DECISIONS.names)
    decision = decision_json(blank | row, "advice")
    summary = {"outcome": "solved", "history": [], "decision": decision, "switching_cost_usd": cost}
    return decision, headline(summary | {"today": None})


def test_a_network_that_was_better_all_along_is_reported_but_not_advised():
    lucky = IRELAND, BALTIC_2, NORDIC_1
    decision, advice = refreshed([IRELAND, BALTIC_2], world(0.95), lucky)
    then = [decide(world(), found(world(), *one), None, 0)["best_usd"] for one in (lucky, lucky[:2])]
    assert decision["gain_usd"] > decision["search_gain_usd"] == pytest.approx(then[0] - then[1], abs=1)
    assert (decision["advice"], decision["advised_usd"]) == ("keep", decision["adapted_usd"])
    assert advice.startswith("Keep the network")
    assert "--fresh" in search_remark(decision)
    assert refreshed(lucky[:2], world(0.95), lucky, fresh=True)[1].startswith("Switch: add 1 service.")


def test_a_network_is_first_advised_with_its_best_ships():
    first = decide(world(), found(world(), IRELAND, BALTIC), None, 0)
    assert [service["ships"] for service in first["advised_plan"]["services"]] == [1, 2]


def test_an_unlucky_search_is_no_loss():
    decision, advice = refreshed([IRELAND, BALTIC_2, NORDIC_1], world(1.1), [IRELAND, BALTIC_2])
    assert (decision["advice"], decision["gain_usd"], len(decision["best_services"])) == ("keep", 0, 3)
    assert decision["best_usd"] >= decision["as_is_usd"]
    assert "still the best found" in advice


def test_a_service_that_the_new_prices_ruin_is_dropped():
    decision, advice = refreshed([IRELAND, NORDIC_1], world(20), [IRELAND])
    assert (decision["search_gain_usd"], decision["changed"]) == (0, ["services"])
    assert advice.startswith("Switch: drop 1 service.")
    assert decision["service_changes"][0]["before"] == 1


def test_new_ships_are_advised_without_the_services_that_luck_found():
    in_use, lucky = [IRELAND, BALTIC], [IRELAND, BALTIC_2, NORDIC_1]
    decision, advice = refreshed(in_use, world(1.05), lucky)
    assert [service["ships"] for service in decision["advised_services"]] == [1, 2]
    assert "change only the ships of 1 service" in advice
    gain = decision["advised_usd"] - decision["adapted_usd"]
    assert refreshed(in_use, world(1.05), lucky, cost=gain + 1)[0]["advice"] == "keep"


def test_a_lock_holds_the_ships_and_a_new_lock_forces_a_switch():
    locked = replace(world(), today=tuple(one._replace(locked=True) for one in case().today))
    today = IRELAND, BALTIC, NORDIC
    assert refreshed(today, locked, today)[0]["advice"] == "keep"
    decision, advice = refreshed(today[:2], locked, today, cost=1e9)
    assert (decision["advice"], decision["adapted_usd"]) == ("switch", None)
    assert f"does not sail {NORDIC[0]} as the case now locks it" in advice
