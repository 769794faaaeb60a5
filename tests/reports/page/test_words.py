"""What reports say, read without a browser."""

import re
from datetime import date

import pytest

from lsnd.api.audit import diff
from lsnd.api.reporting import report
from lsnd.inputs.case.read import read_case
from lsnd.reports.export.summary import summary
from lsnd.reports.page import refreshes
from lsnd.reports.terminal.decision import as_markdown
from lsnd.study.refresh.job import prepare_job
from lsnd.study.refresh.steps import Refresh
from lsnd.study.refresh.summary import summarise
from lsnd.study.results.run import Run
from lsnd.study.solving.recording import Recording, record_here
from lsnd.warehouse.store import Warehouse
from tests.commands import invoke
from tests.inputs.helpers import CLEAN, write
from tests.reports.networks import SERVICES, priced
from tests.reports.page.reading import said, unpacked
from tests.study.analysis.runs import interrupted_run, make_run

HEADER, SUMMARY = '<header id="decision"', '<section id="summary"'


def test_a_case_without_coordinates_or_a_service_says_so(home, tmp_path):
    demand = "origin,destination,value,target_transit_days\nCNSHA,USSEA,1860,2\nUSSEA,CNSHA,997,90\n"
    path = report(make_run(home, write(tmp_path / "case", services=None, demand=demand)), out=tmp_path)
    assert "no map, as the ports table has no latitude" in said(path, HEADER)
    assert "no present service" in said(path, SUMMARY)
    assert "1,860 TEU a week arrive later" in said(path, '<p class="caution"')
    page = path.read_text("utf-8")
    assert [page.count(tag) for tag in ('<figure class="map"', 'id="scenarios"', 'class="late"')] == [0, 0, 1]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"settings": {"freight_factor": 0}, "vary": {"method": ["lsnd", "des-lsnd"]}}, "loses least"),
        ({"settings": {"method": "mpnw-lro"}, "vary": {"max_ships": [1, 9]}}, "Keep today's service"),
        ({"settings": {"method": "mpnw-lro"}, "vary": {"max_ships": [1, 2]}}, "There is no plan"),
    ],
)
def test_losses_and_scenarios_without_a_plan(home, tmp_path, given, words):
    path = report(make_run(home, **given), out=tmp_path)
    assert words in said(path, "<h1")
    assert len(unpacked(path, '<section id="scenarios"')["rows"]) == 2
    assert len(unpacked(path, "<dialog")["plans"].keys() & {"0", "1"}) == 2


def test_a_given_plan_and_an_interrupted_run_are_called_so(home, tmp_path):
    rotation = read_case("transpacific").tables["services"].rotation[0].split()
    given = priced(home, [{"rotation": rotation}], "transpacific")
    assert said(report(given, out=tmp_path), "<h1").startswith("The plan as given: 8 × COSCO THAILAND")
    assert "marked interrupted" in said(report(interrupted_run(home), out=tmp_path), HEADER)


def test_what_was_chosen_for_today_and_why_it_cannot_sail(home, tmp_path):
    run = make_run(home, grid={"scenarios": {"base": {}, "few": {"max_ships": 3}}})
    chosen = "leaves today's class, number of ships and speeds open, so lsnd chose"
    refused = "cannot sail in this scenario: no class can sail it"
    path = report(run, out=tmp_path)
    assert (
        chosen in said(path, HEADER)
        and chosen in dict(summary(run, run.result(), {}, {})["What to sail"])["Today"]
    )
    book = unpacked(path, "<dialog")
    assert refused in book["remarks"][book["plans"]["1"]["remark"]]
    assert refused in said(report(run, out=tmp_path, scenario="few"), HEADER)
    both, few = (" ".join(invoke("show", *more).stdout.split()) for more in ([], ["--scenario", "few"]))
    assert chosen in both and refused in both and refused in few and chosen not in few


def test_a_speed_that_is_never_sailed_is_not_shown(network_run, network_page):
    assert list(network_run.services.open_nm > 0) == [False, True, False]
    services = said(network_page, '<section id="services"')
    assert len(re.findall(r"\d\.\d / – ", services)) == 2
    assert said(network_page, '<div data-about="2"').count("knots") == 1


def test_a_service_that_gains_ports_is_still_todays(home, tmp_path):
    rotation = ["NLRTM", "IEDUB", "GBFXT", "NOOSL", "DKAAR"]
    case = dict(read_case("feeder").tables)
    case["services"] = case["services"].assign(locked=False).iloc[1:]
    services = [{"rotation": rotation, "vessel_class": "Coaster 700"}, SERVICES[2]]
    brief = said(report(priced(home, services, case), out=tmp_path), SUMMARY)
    assert "calls at all of today's 6 ports. It adds Felixstowe." in brief
    assert "Service 0 is today's service Ireland, changed: adds Aarhus, Felixstowe, Oslo" in brief


def test_a_diff_splits_the_change_and_names_its_cause(home, tmp_path):
    before = make_run(home, write(tmp_path / "case"))
    after = make_run(home, write(tmp_path / "case", rates=CLEAN["rates"].replace("1350", "1450")))
    path = report(before, after, out=tmp_path)
    assert said(path, "<h1") == "Profit rises by USD 186,000 a week, with the same design"
    profit = said(path, '<section id="profit"')
    assert re.search(r"Profit \S+ \S+ \+186,000 \+186,000 0 ", profit)
    assert "The world 186,000 Change 186,000" in profit and "Freight 186,000 Change 186,000" in profit
    assert "Input A B rates, CNSHA to USSEA: value 1350 1450 The settings" in said(
        path, '<section id="given"'
    )


def test_a_diff_shows_the_old_price_beside_the_new(home, tmp_path):
    parameters = "name,value\nopen_sea_fuel_usd_per_t,400\neca_fuel_usd_per_t,600\nhandling_teu_per_h,100\n"
    default = make_run(home, write(tmp_path / "default", parameters=parameters))
    case = write(tmp_path / "stated", parameters=parameters + "carbon_usd_per_t,63\n")
    stated, dearer = make_run(home, case), make_run(home, case, settings={"carbon_usd_per_t": 100})
    path = report(stated, dearer, out=tmp_path)
    assert "carbon price from 63 USD/t to 100 USD/t" in said(path, HEADER)
    assert "carbon_usd_per_t 63 100" in said(path, '<section id="given"')
    assert [(cell.before, cell.after) for cell in diff(default, stated).inputs] == [(0, 63)]


def refreshed(home, feed, **choices):
    warehouse = Warehouse(home)
    refresh = Refresh(warehouse, prepare_job("transpacific", None, str(feed), {"budget": 3000, **choices}))
    with refresh.recorded():
        refresh.read_prices()
        if study := refresh.worth_solving():
            refresh.decide(record_here(Recording(warehouse, study, "refresh")))
    return summarise(warehouse, refresh.id)


@pytest.fixture
def feed(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text("date,vlsfo,mgo\n2024-01-01,430,630\n2024-01-08,431,631\n2024-01-15,250,450\n")
    return path


def test_a_case_with_refreshes_leads_with_the_advice_and_shows_them(home, feed, tmp_path):
    *_, last = (refreshed(home, feed, as_of=date(2024, 1, day), switching_cost_usd=1e7) for day in (1, 8, 15))
    path, history = report(out=tmp_path), refreshes.history(Run(Warehouse(home), "latest"))
    listed = said(path, '<section id="refreshes"')
    assert re.findall(r" – (keep|unchanged|first) ", listed) == ["keep", "unchanged", "first"]
    assert history["prices"]["data"][0]["y"] == [430, 250]
    assert said(path, "<h1").startswith("Keep the service last advised: 12 × ")
    advice = said(path, '<p class="advice"')
    assert (
        f"gains {last['decision']['gain_usd']:,.0f} USD a week" in advice and "not the one advised" in advice
    )


def test_the_advice_on_replayed_days_counts(home, feed, tmp_path):
    replay = refreshed(home, feed, as_of=date(2024, 1, 15), since=date(2024, 1, 1))
    path, gain = report(out=tmp_path), replay["history"][-1]["gain_usd"]
    words = f"A switch would have been advised on 1 of the 2 days replayed, gaining {gain:,.0f} USD a week."
    assert said(path, "<h1").startswith("Switch to ")
    assert words in said(path, HEADER) and words in as_markdown(replay | {"warnings": []})
    assert "was advised 1 time" in said(path, '<section id="refreshes"')
