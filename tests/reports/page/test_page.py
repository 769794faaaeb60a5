"""Reports, in a real browser."""

import re
from datetime import date

import pytest

from lsnd.api.reporting import report
from lsnd.api.solving import evaluate
from lsnd.inputs.case.read import read_case
from lsnd.study.refresh.job import prepare_job
from lsnd.study.refresh.steps import Refresh
from lsnd.study.solving.recording import Recording, record_here
from lsnd.warehouse.store import Warehouse
from tests.inputs.helpers import CLEAN, write
from tests.study.analysis.runs import interrupted_run, make_run

HOSTILE = """</script><img src=x onerror=alert(1)><a href="x">{{7*7}}</a>"""


@pytest.fixture(scope="module")
def grid_page(grid_run):
    return report(grid_run, out=grid_run.warehouse.home)


def numbers(page, selector):
    return [
        float(re.sub("[,%]", "", text).replace("−", "-")) for text in page.locator(selector).all_inner_texts()
    ]


def test_a_grids_page_leads_with_the_decision_and_holds_its_figures(visit, grid_run, grid_page):
    page, base = visit(grid_page), grid_run.result()
    (service,) = base["services"]
    assert page.inner_text("h1").startswith(f"Sail {service['ships']} × {service['vessel_class']}")
    assert numbers(page, ".figures .value")[:3] == [
        round(base[key]) for key in ("profit_usd", "teu", "co2_t")
    ]
    assert f"{base['today']['profit_usd']:,.0f} today" in page.inner_text(".figures")
    assert numbers(page, ".timetable td:nth-child(7)") == [
        round(leg["aboard_teu"]) for leg in service["legs"]
    ]
    assert page.locator("#transit td[title]").count() == len(
        {(c["origin"], c["destination"]) for c in base["cargo"]}
    )
    assert numbers(page, "#profit .total td:nth-child(3)") == [round(base["profit_usd"])]
    assert page.locator(".map circle:not(.dropped)").count() == len(set(service["rotation"]))
    assert (page.locator("#curves .chart").count(), page.locator("#plane .design").count()) == (3, 9)
    assert page.locator("#warnings li").all_inner_texts() == grid_run.warnings
    assert grid_run.info["case_hash"] in page.inner_text("#provenance")


def test_the_table_sorts_pages_and_filters(visit, grid_run, grid_page):
    page, profit = visit(grid_page), "#scenarios .sortable td:nth-child(2)"
    profits = sorted(grid_run.comparison.profit_usd.round(), reverse=True)
    page.click("#scenarios th:nth-child(2)")
    assert numbers(page, profit) == profits[:25]
    page.click("#scenarios button:text-is('Next')")
    assert numbers(page, profit) == profits[25:]
    page.click("#scenarios th:nth-child(2)")
    assert numbers(page, profit) == profits[::-1][:25]
    page.fill("#scenarios input", "fuel_factor=1.4")
    assert page.inner_text("#scenarios output") == "1–9 of 9"


def test_it_fits_a_phone_and_a_sheet_of_paper(visit, grid_page):
    page = visit(grid_page, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.get_attribute(".map svg", "viewBox").startswith("0 0 328 ")  # drawn for this width
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    fits = """[...document.querySelectorAll('.chart')].map(chart =>
        chart.querySelector('svg').getBoundingClientRect().width / chart.getBoundingClientRect().width)"""
    assert page.evaluate(fits) == pytest.approx([1] * page.locator(".chart").count(), abs=0.04)
    assert page.evaluate("document.querySelector('main').scrollWidth") <= 690
    assert 4 <= page.pdf(format="A4").count(b"/Type /Page\n") <= 10


def test_names_stay_text(visit, home, tmp_path):
    quoted = '"' + HOSTILE.replace('"', '""') + '"'
    rows = [f"CNSHA,{quoted},58,31,121", "KRPUS,釜山,0,35,129", "USSEA,Seattle,334,47,-122"]
    ports = "\n".join(["port,name,eca_nm,latitude,longitude", *rows])
    vessels = CLEAN["vessels"].replace("Small", quoted).replace("Big", '"<b>Big"')
    case = write(tmp_path / "<i>case", ports=ports, vessels=vessels)
    run = make_run(home, case, {"scenarios": {HOSTILE: {}, "dear": {"fuel_factor": 2}}})
    for path in (report(run, run, out=tmp_path), report(run, out=tmp_path)):
        page = visit(path)
        assert HOSTILE in page.inner_text("#scenarios") and HOSTILE in page.inner_text(".rotation")
        assert page.locator("main img, main i, main a:not([href^='#'])").count() == 0
    page.evaluate(
        "Plotly.Fx.hover(document.querySelector('#carbon .chart'), [{curveNumber: 1, pointNumber: 0}])"
    )
    assert HOSTILE in page.text_content("#carbon .hovertext")


def test_a_case_without_coordinates_or_a_service_says_so(visit, home, tmp_path):
    demand = "origin,destination,value,target_transit_days\nCNSHA,USSEA,1860,2\nUSSEA,CNSHA,997,90\n"
    page = visit(report(make_run(home, write(tmp_path / "case", services=None, demand=demand)), out=tmp_path))
    assert "no map, as the ports table has no latitude" in page.inner_text("#decision")
    assert "no present service" in page.inner_text("#summary")
    assert "1,860 TEU a week arrive later" in page.inner_text(".caution")
    assert (page.locator(".map, #scenarios").count(), page.locator(".late").count()) == (0, 1)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"settings": {"freight_factor": 0}, "vary": {"method": ["lsnd", "des-lsnd"]}}, "loses least"),
        ({"settings": {"method": "mpnw-lro"}, "vary": {"max_ships": [1, 9]}}, "Keep today's service"),
        ({"settings": {"method": "mpnw-lro"}, "vary": {"max_ships": [1, 2]}}, "There is no plan"),
    ],
)
def test_losses_and_scenarios_without_a_plan(visit, home, tmp_path, given, words):
    page = visit(report(make_run(home, **given), out=tmp_path))
    assert words in page.inner_text("h1")
    assert page.locator("#scenarios .sortable tbody tr").count() == 2


def test_a_given_plan_and_an_interrupted_run_are_called_so(visit, home, tmp_path):
    given = evaluate("transpacific", read_case("transpacific").tables["services"])
    assert (
        visit(report(given, out=tmp_path))
        .inner_text("h1")
        .startswith("The plan as given: 8 × COSCO THAILAND")
    )
    stopped = interrupted_run(home)
    assert "marked interrupted" in visit(report(stopped, out=tmp_path)).inner_text("#decision")


def test_a_diff_splits_the_change_and_names_its_cause(visit, home, tmp_path):
    before = make_run(home, write(tmp_path / "case"))
    after = make_run(home, write(tmp_path / "case", rates=CLEAN["rates"].replace("1350", "1450")))
    page = visit(report(before, after, out=tmp_path))
    assert page.inner_text("h1") == "Profit rises by USD 186,000 a week, with the same design"
    assert numbers(page, "#profit > .scroll .total td:not(.text)")[2:] == [186_000, 186_000, 0]
    assert numbers(page, ".steps td:nth-child(3)") == [186_000] * 4  # the world, freight, and their totals
    assert page.locator("#given td").all_inner_texts() == ["rates, CNSHA to USSEA: value", "1350", "1450"]


def test_a_case_with_refreshes_shows_them(visit, home, tmp_path):
    feed, warehouse = tmp_path / "prices.csv", Warehouse(home)
    feed.write_text("date,vlsfo,mgo\n2024-01-01,430,630\n2024-01-08,431,631\n2024-01-15,250,450\n")
    for day in (1, 8, 15):
        choices = {"as_of": date(2024, 1, day), "budget": 3000, "switching_cost_usd": 1e7}
        refresh = Refresh(warehouse, prepare_job("transpacific", None, str(feed), choices))
        with refresh.recorded():
            refresh.read_prices()
            if study := refresh.worth_solving():
                refresh.decide(record_here(Recording(warehouse, study, "refresh")))
    page = visit(report(out=tmp_path))
    assert page.locator("#refreshes td:nth-child(5)").all_inner_texts() == ["keep", "unchanged", "first"]
    assert page.evaluate("document.querySelector('#refreshes .chart').data[0].y") == [430, 250]
    assert "advises keeping the plan before it" in page.inner_text("#decision")
