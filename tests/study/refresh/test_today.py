"""What a refresh says of the services that really sail."""

from pathlib import Path

import pytest

import lsnd
from lsnd.reports.terminal.decision import as_markdown
from lsnd.reports.wording.advice import headline
from lsnd.schemas.prices import ECA, OPEN_SEA
from tests.feeds import ago
from tests.inputs.helpers import write


@pytest.fixture(autouse=True)
def short_of_busan(case):
    write(
        Path(case), services="service,rotation,vessel_class,ships,speed_open_kn\nTP1,CNSHA USSEA,Small,5,20\n"
    )


def profit(case, open_sea, eca, free=()):
    prices = {OPEN_SEA: open_sea, ECA: eca}
    return lsnd.evaluate(case, Path(case, "services.csv"), settings=prices, free=free).result()["profit_usd"]


def test_every_refresh_says_how_far_behind_today_is(refresh, case):
    prices = (400, 600), (420, 620), (421, 621)
    first, kept, unchanged = (refresh((3 - at, *day)) for at, day in enumerate(prices))
    assert (kept["decision"]["advice"], unchanged["outcome"]) == ("keep", "unchanged")
    for summary, day in zip((first, kept, unchanged), prices, strict=True):
        best = lsnd.solve(case, settings=dict(zip((OPEN_SEA, ECA), day, strict=True)), budget=300).result()
        today_usd = profit(case, *day)
        behind_usd = best["profit_usd"] - today_usd
        assert summary["today"]["behind_usd"] == pytest.approx(behind_usd)
        assert f"earns {today_usd:,.0f} USD a week, {behind_usd:,.0f} less than" in as_markdown(summary)
    assert headline(kept).startswith(
        "Keep the rotation and fleet last advised, which are not what sails today"
    )
    assert lsnd.sql("SELECT today_usd FROM refresh_history")["today_usd"].nunique() == 3


def test_against_today_the_advice_is_never_taken_as_followed(refresh, case, tmp_path):
    first, second = refresh((2, 400, 600), against="today"), refresh((1, 450, 650), against="today")
    for summary, day in ((first, (400, 600)), (second, (450, 650))):
        decision = summary["decision"]
        assert decision["as_is_usd"] == pytest.approx(profit(case, *day))
        assert decision["gain_usd"] == pytest.approx(decision["best_usd"] - profit(case, *day, ["speeds"]))
        assert headline(summary).startswith("Switch from today's service: change the rotation")
    kept = refresh(against="today", switching_cost_usd=1e8)
    assert headline(kept).startswith("Keep today's rotation and fleet: changing them gains")
    assert "Change only the speeds" in headline(kept)
    page = lsnd.report(kept["run_id"], out=tmp_path).read_text("utf-8")
    assert "Behind the best" in page and f"{kept['today']['behind_usd']:,.0f} less than" in page
    assert refresh(switching_cost_usd=1e8)["reason"] == "the baseline changed"
    days = refresh((2, 400, 600), (1, 450, 650), since=ago(5), against="today")["history"]
    assert [day["gain_usd"] for day in days] == [one["decision"]["gain_usd"] for one in (first, second)]
    assert lsnd.verify().ok


def test_services_that_cannot_sail_call_for_a_switch(refresh):
    summary = refresh((1, 400, 600), against="today", settings={"max_ships": 4})
    assert (summary["decision"]["advice"], summary["today"]["profit_usd"]) == ("switch", None)
    assert "Switch: today's services cannot sail, as 5 ships is more than" in as_markdown(summary)


def test_services_that_miss_a_contract_are_priced_all_the_same(refresh, case):
    usd = profit(case, 400, 600)
    for against, advice in (("advice", "first"), ("today", "switch")):
        summary = refresh((1, 400, 600), against=against, settings={"demand.KRPUS-USSEA.min_teu": 10})
        today, text = summary["today"], headline(summary)
        assert (today["profit_usd"], today["behind_usd"]) == (pytest.approx(usd), None)
        assert summary["decision"]["advice"] == advice
        assert text.count("oday's services cannot meet every contract. At the nearest, KRPUS to USSEA") == 1
        assert f"earns {usd:,.0f} USD a week, with its commitments set aside" in text


def test_against_today_needs_a_services_table(refresh, case):
    with pytest.raises(lsnd.InputError, match="Did you mean today"):
        refresh((1, 400, 600), against="todya")
    Path(case, "services.csv").unlink()
    with pytest.raises(lsnd.InputError, match="--against today: the case has no services table"):
        refresh(against="today")
    assert refresh()["today"] is None
