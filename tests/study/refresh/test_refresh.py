"""A refresh's steps, without Prefect. tests/flows has the flow."""

import json
import threading
from pathlib import Path

import pytest

import lsnd
from lsnd.cli.reading import show
from lsnd.errors import InputError, LsndError
from lsnd.reports.terminal.decision import as_markdown
from lsnd.reports.wording.advice import headline
from lsnd.schemas.prices import CARBON, ECA, OPEN_SEA
from lsnd.study.plans.designs import named_identity
from lsnd.study.refresh.job import prepare_job
from tests.feeds import ago, write_prices
from tests.inputs.helpers import edited, write
from tests.regulated import regulated_case

CHEAP, DEAR = (150, 200), (550, 750)


def column(query):
    return lsnd.sql(query).iloc[:, 0].tolist()


def test_the_decision_agrees_with_pricing_by_hand(refresh, case):
    first = refresh((2, *CHEAP))
    second = refresh((2, *CHEAP), (1, *DEAR))
    old, decision = lsnd.show(first["run_id"]).result(), second["decision"]
    assert (first["decision"]["advice"], first["prices_before"]) == ("first", None)
    assert second["prices_before"] == {"date": str(ago(2)), OPEN_SEA: 150, ECA: 200, CARBON: None}
    lines, now = old["lines"], {OPEN_SEA: 550, ECA: 750}
    dearer = lines["open_sea_fuel"] * (550 / 150 - 1) + (lines["eca_fuel"] + lines["aux_fuel"]) * (
        750 / 200 - 1
    )
    assert decision["last_usd"] == pytest.approx(old["profit_usd"])
    assert decision["as_is_usd"] == pytest.approx(old["profit_usd"] + dearer)
    adapted = lsnd.evaluate(case, old, settings=now, free=["speeds"]).result()["profit_usd"]
    best = lsnd.solve(case, settings=now, budget=300).result()["profit_usd"]
    assert (decision["adapted_usd"], decision["best_usd"]) == pytest.approx((adapted, best))
    assert (decision["advice"], decision["gain_usd"]) == ("switch", pytest.approx(best - adapted))


def test_a_plan_that_was_kept_is_the_next_last_plan(refresh):
    fleet = refresh((3, *CHEAP), switching_cost_usd=1e7)["decision"]["best_services"][0]["ships"]
    kept = refresh((2, *DEAR), switching_cost_usd=1e7)
    assert kept["decision"]["best_services"][0]["ships"] != fleet
    assert headline(kept).startswith(
        "Keep the rotation and fleet last advised, which are not what sails today"
    )
    later = refresh((1, 600, 800), switching_cost_usd=1e7)["decision"]
    assert (later["last_services"][0]["ships"], later["last_usd"]) == (fleet, kept["decision"]["adapted_usd"])


def test_another_switching_cost_weighs_the_same_two_plans_again(refresh):
    refresh((2, *CHEAP))
    gain = refresh((1, *DEAR))["decision"]["gain_usd"]
    for cost, advice in ((gain + 1, "keep"), (gain - 1, "switch")):
        again = refresh(switching_cost_usd=cost)
        assert (again["decision"]["advice"], again["decision"]["gain_usd"]) == (advice, pytest.approx(gain))
        assert (again["solved"], again["reused"]) == (0, 1)


def test_small_moves_solve_nothing_until_they_add_up(refresh):
    first = refresh((3, 400, 600))
    small = refresh((2, 406, 600))
    assert (small["outcome"], small["run_id"], small["solved"]) == ("unchanged", first["run_id"], 0)
    assert len(lsnd.runs()) == 1
    assert refresh((1, 412, 600))["move_pct"] == pytest.approx(3)
    assert column("SELECT outcome FROM refresh_history ORDER BY position") == [
        "solved",
        "unchanged",
        "solved",
    ]


def test_any_other_change_solves(refresh, case, tmp_path):
    grid = tmp_path / "grid.yaml"
    grid.write_text("base: {demand_factor: 1}")
    refresh((1, 400, 600), grid=grid)
    grid.write_text("base: {demand_factor: 1.1}")
    assert refresh(grid=grid)["reason"] == "the grid changed"
    assert refresh(grid=grid, seed=1)["reason"] == "the solver's options changed"
    write(Path(case), **edited("demand", "1860", "900"))
    less = refresh(grid=grid, seed=1)
    assert (less["reason"], less["decision"]["as_is_usd"]) == ("the case changed", None)
    assert "CNSHA to USSEA" in less["decision"]["fault"] and less["decision"]["adapted_usd"]
    assert "carbon" in refresh((1, 400, 600, 0), grid=grid, seed=1)["reason"]
    assert refresh()["decision"]["advice"] == "first"  # Without the grid, it is another line of refreshes.


def test_a_plan_whose_ships_are_gone_must_be_left(refresh, case):
    used = refresh((1, 400, 600))["decision"]["best_services"][0]["vessel_class"]
    write(Path(case), **edited("vessels", used, "<b>New|one</b>"))
    after = refresh(switching_cost_usd=1e9)
    assert headline(after).startswith("Switch") and f"no longer has {used}" in headline(after)
    assert r"| \<b\>New\|one\</b\> |" in as_markdown(after)


def test_feed_then_replacements_then_factors(refresh, case):
    grid = {"scenarios": {"base": {}, "x": {ECA: 900, "fuel_factor": 1.5}}}
    run = lsnd.show(refresh((1, 400, 600, 50), grid=grid)["run_id"])
    by_hand = lsnd.solve(case, settings={OPEN_SEA: 600, ECA: 1350, CARBON: 50}, budget=300)
    assert run.result("x")["profit_usd"] == pytest.approx(by_hand.result()["profit_usd"])


def test_the_last_good_run_stays_current(refresh):
    good = refresh((3, 400, 600))
    for rows in ([(2, 4000, 6000)], [(2, 0, 600)], [(40, 400, 600)]):
        with pytest.raises(InputError):
            refresh(*rows)
    with pytest.raises(LsndError, match="no plan"):
        refresh((1, 500, 600), settings={"max_ships": 1, "method": "keep-rotation"})
    assert column("SELECT run_id FROM refresh_history WHERE is_current") == [good["run_id"]]
    assert column("SELECT outcome FROM refresh_history ORDER BY position")[1:] == ["refused"] * 3 + ["failed"]
    assert column("SELECT max(usd_per_t) FROM prices") == [600]


def test_a_first_price_far_from_the_cases_gets_a_warning(refresh):
    (warning,) = refresh((1, 400, 6280))["warnings"]
    assert "6,280, is far from the case's own 628" in warning


def test_a_jump_once_accepted_is_believed(refresh):
    refresh((3, 100, 150), (2, 500, 750), max_jump=6)
    assert refresh((3, 100, 150), (2, 500, 750), (1, 501, 750))["outcome"] == "unchanged"


def test_a_revised_price_is_stored_beside_the_old(refresh):
    for usd in (400, 401, 401):
        warnings = refresh((2, usd, 600), (1, 405, 600))["warnings"]
    assert not warnings
    assert "from 401 to 400" in refresh((2, 400, 600), (1, 405, 600))["warnings"][0]
    where = f"WHERE series = '{OPEN_SEA}' AND price_date = '{ago(2)}'"
    assert column(f"SELECT usd_per_t FROM prices {where} ORDER BY revision") == [400, 401, 400]
    assert column("SELECT count(*) FROM latest_prices") == [4]


def test_a_refresh_of_the_past_sees_only_the_past(refresh):
    rows = (100, *CHEAP), (50, 300, 400), (1, *DEAR)
    oldest, today = refresh(*rows, as_of=ago(99)), refresh()
    past = refresh(as_of=str(ago(49)))
    assert (past["prices"][ECA], past["previous_run_id"]) == (400, oldest["run_id"])
    assert refresh()["run_id"] == today["run_id"]


def test_history_shows_when_the_best_design_changed(refresh, case):
    rows = (60, 140, 190), (50, *CHEAP), (40, 151, 200), (30, *DEAR), (20, 0, 750), (10, *CHEAP)
    replay = refresh(*rows, since=ago(55))
    days = replay["history"]
    assert [(day["prices"]["date"], day["advice"]) for day in days] == [
        (str(ago(50)), "first"),
        (str(ago(30)), "switch"),
        (str(ago(10)), "switch"),
    ]
    best = lsnd.solve(case, settings={OPEN_SEA: 550, ECA: 750}, budget=300).result()
    assert days[1]["best_usd"] == pytest.approx(best["profit_usd"])
    assert "would have changed 2 times." in headline(replay)
    assert "and 0 of the changes" in headline(refresh(since=ago(55), switching_cost_usd=1e8))
    assert column("SELECT count(*) FROM refresh_history WHERE is_current") == [0]


def test_two_at_once_take_turns(refresh, feed):
    write_prices(feed, (1, 400, 600))
    outcomes = []
    threads = [threading.Thread(target=lambda: outcomes.append(refresh()["outcome"])) for _ in range(2)]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert sorted(outcomes) == ["solved", "unchanged"]


def test_bad_options_are_reported_together(case):
    choices = {
        "threshold_pct": float("nan"),
        "switching_cost_usd": -1,
        "as_of": "01/02/2021",
        "since": "soon",
    }
    with pytest.raises(InputError) as caught:
        prepare_job(case, None, None, choices)
    places = [problem.file for problem in caught.value.problems]
    assert places == ["--threshold", "--switching-cost", "--as-of", "--since", None]


def test_a_network_is_searched_from_the_one_in_use(refresh):
    given = {"settings": {"max_services": 2}}
    first = refresh((2, *CHEAP), **given)["decision"]["advised_services"]
    second = refresh((1, *DEAR), **given)
    (start,) = column(f"SELECT start FROM solves WHERE run_id = '{second['run_id']}'")
    assert named_identity(json.loads(start)) == named_identity(first)
    assert lsnd.show(second["run_id"]).result()["profit_usd"] >= second["decision"]["adapted_usd"] - 1
    assert second["decision"]["last_services"] == first
    fresh = refresh(fresh=True, **given)
    assert column(f"SELECT stage FROM solves WHERE run_id = '{fresh['run_id']}'") == ["cold"]


def test_a_feed_that_was_cut_short_displaces_nothing_unless_asked(refresh):
    rows = (4, *CHEAP), (3, 300, 400), (2, 450, 650), (1, 451, 650)
    whole = refresh(*rows[:3])
    assert refresh(*rows)["outcome"] == "unchanged"
    for cut in (rows[:2], [(2, 400, 600)]):
        with pytest.raises(InputError, match=f"older than the current refresh's, of {ago(1)}.*--as-of"):
            refresh(*cut)
    assert column("SELECT run_id FROM refresh_history WHERE is_current") == [whole["run_id"]]
    asked = refresh(*rows[:2], as_of=ago(0))
    assert column("SELECT run_id FROM refresh_history WHERE is_current") == [asked["run_id"]]


def test_showing_a_refreshed_run_gives_its_advice(refresh, capsys):
    refresh((2, *CHEAP))
    done = refresh((2, *CHEAP), (1, *DEAR))
    show.main([done["run_id"]], standalone_mode=False)
    said = " ".join(capsys.readouterr().out.split())
    assert said.startswith("Switch to") and headline(done) in said


def test_a_carbon_price_in_euros_with_the_cases_own_fuel(refresh, case, feed):
    write(Path(case), **edited("parameters", "name,value\n", "name,value\nusd_per_eur,1.25\n"))
    refresh((2, 400, 600, 100))
    feed.write_text(f"date,EUA (€/t)\n{ago(1)},80\n", encoding="utf-8")
    done = refresh(carbon_column="EUA")
    assert done["prices"] == {"date": str(ago(1)), OPEN_SEA: None, ECA: None, CARBON: 100}
    assert done["reason"] == "the source of the fuel prices changed"
    by_hand = lsnd.solve(case, settings={CARBON: 100}, budget=300).result()
    assert done["decision"]["best_usd"] == pytest.approx(by_hand["profit_usd"])
    assert "own price applies" in as_markdown(done)
    assert refresh(carbon_column="EUA", since=ago(5))["history"][0]["prices"][CARBON] == 100


def test_allowances_in_euros_and_the_cases_own_fuels(refresh, case, feed):
    for name, frame in regulated_case(fueleu="no").items():
        frame.to_csv(Path(case, f"{name}.csv"), index=False)
    feed.write_text(f"date,ets_eur_per_t,HFO,Gasoil\n{ago(2)},72,400,800\n{ago(1)},80,410,800\n")
    done = refresh(fuel_columns={"mgo": "Gasoil"})
    fed = {"ets_usd_per_t": 100, "hfo_usd_per_t": 410, "mgo_usd_per_t": 800}
    assert fed.items() <= done["prices"].items()
    result = lsnd.show(done["run_id"]).result()
    assert (result["ets_usd_per_t"], result["fuel_use"][0]["usd_per_t"]) == (100, 410)
    assert "| MGO | 800.0 | Gasoil |" in as_markdown(done)
    assert refresh(fuel_columns={"mgo": "Gasoil"})["outcome"] == "unchanged"
    assert [day["prices"]["hfo_usd_per_t"] for day in refresh(since=ago(5))["history"]] == [400, 410]
    with pytest.raises(InputError, match="the case has no fuel 'LNG'"):
        refresh(fuel_columns={"LNG": "Gasoil"})
