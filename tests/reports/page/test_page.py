"""The report of a grid, in a real browser."""

import json
import re

import pandas as pd
import pytest

from lsnd.api.reporting import report
from lsnd.reports.measures import utilisation
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.reports.wording.profit import named_lines
from lsnd.reports.wording.text import share
from tests.inputs.helpers import CLEAN, write
from tests.reports.page.reading import numbers
from tests.study.analysis.runs import make_run

HOSTILE = """</script><img src=x onerror=alert(1)><a href="x">{{7*7}}</a>"""


@pytest.fixture(scope="module")
def page(visit_once, grid_run):
    return visit_once(report(grid_run, out=grid_run.warehouse.home))


@pytest.fixture(scope="module")
def scenarios(grid_run):
    rows = grid_run.comparison
    settings = pd.DataFrame(map(json.loads, rows.settings))
    return rows.join(settings).assign(letter=rows.solve_id.map(DesignLabels(grid_run).of_solve))


def test_a_grids_page_leads_with_the_decision_and_holds_its_figures(page, grid_run):
    base = grid_run.result()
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
    assert page.locator("main .map circle:not(.dropped)").count() == len(set(service["rotation"]))
    assert (page.locator("#curves .chart").count(), page.locator("#plane .design").count()) == (3, 9)
    assert page.locator("#warnings li").all_inner_texts() == grid_run.warnings
    assert grid_run.info["case_hash"] in page.inner_text("#provenance")


def test_the_table_sorts_pages_and_filters(page, grid_run):
    profit = "#scenarios .sortable td:nth-child(2)"
    profits = sorted(grid_run.comparison.profit_usd.round(), reverse=True)
    page.click("#scenarios th:nth-child(2)")
    assert numbers(page, profit) == profits[:25]
    page.click("#scenarios button:text-is('Next')")
    assert numbers(page, profit) == profits[25:]
    page.click("#scenarios th:nth-child(2)")
    assert numbers(page, profit) == profits[::-1][:25]
    page.fill("#scenarios input", "fuel_factor=1.4")
    assert page.inner_text("#scenarios output") == "1–9 of 9"


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [
        ("fuel_factor=1", "fuel_factor == 1"),
        ("carbon 0", "carbon_usd_per_t == 0"),
        ("Carbon price = 63.0, demand > 1", "carbon_usd_per_t == 63 and demand_factor > 1"),
        ("fuel -20% carbon != 300", "fuel_factor == 0.8 and carbon_usd_per_t != 300"),
        ("carbon 30", "carbon_usd_per_t == 30"),
        ("base", "is_base"),
        ("b", "letter == 'B'"),
        ("design A fuel 1.4", "letter == 'A' and fuel_factor == 1.4"),
    ],
)
def test_the_filter_knows_axes_values_designs_and_the_base(page, scenarios, typed, wanted):
    page.fill("#scenarios input", typed)
    names = page.locator("#scenarios .sortable td:first-child").all_inner_texts()
    assert sorted(names) == sorted(scenarios.query(wanted)["name"])
    assert names or typed == "carbon 30"


def test_a_scenario_and_a_design_open_their_plans(page, grid_run, scenarios):
    name = scenarios.query("letter == 'B'")["name"].iloc[-1]
    result, base = grid_run.result(name), grid_run.result()
    (service,) = result["services"]
    page.fill("#scenarios input", name)
    page.click("#scenarios .sortable td:nth-child(2)")
    assert page.inner_text("#viewer h2") == f"Scenario {name}"
    assert f"Design B: {service['ships']} × {service['vessel_class']}" in page.inner_text("#viewer .lede")
    assert numbers(page, "#viewer .value") == [round(result[key]) for key in ("profit_usd", "teu", "co2_t")]
    lines = [round(usd) for _, usd in named_lines(result)]
    assert numbers(page, "#viewer .steps td:nth-child(3)") == [*lines, round(result["profit_usd"])]
    assert numbers(page, "#viewer .total td:nth-child(4)") == [round(base["profit_usd"])]
    assert page.locator("#viewer .rotation li").count() == len(service["rotation"])
    assert page.locator("#viewer .map circle").count() == len(set(service["rotation"]))
    assert f"{share(utilisation(service))}" in page.inner_text("#viewer .sailed")
    for opener, words in (
        ("#scenarios .designs :text-is('B')", "Design B"),
        ("[data-open=robust]", "safest"),
    ):
        page.keyboard.press("Escape")
        page.eval_on_selector(opener, "button => button.click()")
        assert words in page.inner_text("#viewer") and page.is_visible("#viewer .picked .service")
    page.click("#viewer :text-is('Close')")
    assert not page.is_visible("#viewer")


def test_the_sentence_on_what_moves_most_names_the_top_bar(page):
    tops = page.evaluate("[...document.querySelectorAll('#sensitivity .chart')].map(one => one.data[0].y[0])")
    assert re.findall("moves most with (.*?),", page.inner_text("#sensitivity p")) == [
        t.lower() for t in tops
    ]


def test_the_contents_list_every_section(page):
    links = page.locator("#contents li a").evaluate_all("all => all.map(a => [a.hash.slice(1), a.innerText])")
    sections = "all => all.map(section => [section.id, section.querySelector('h2').innerText])"
    assert links == page.locator("main section").evaluate_all(sections) and len(links) > 12


def test_it_fits_a_phone_and_a_sheet_of_paper(page):
    page.fill("#scenarios input", "")
    page.set_viewport_size({"width": 360, "height": 900})
    page.wait_for_selector("main .map svg[viewBox^='0 0 328 ']")  # drawn for this width
    hidden = (
        """all => all.filter(cell => cell.getBoundingClientRect().right > 344 || !cell.offsetWidth).length"""
    )
    assert page.locator(".timetable td:nth-child(-n+4)").count() > 3
    assert page.locator(".timetable td:nth-child(-n+4)").evaluate_all(hidden) == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    fits = """[...document.querySelectorAll('.chart')].map(chart =>
        chart.querySelector('svg').getBoundingClientRect().width / chart.getBoundingClientRect().width)"""
    assert page.evaluate(fits) == pytest.approx([1] * page.locator(".chart").count(), abs=0.04)
    assert page.evaluate("document.querySelector('main').scrollWidth") <= 690
    assert page.locator("#scenarios .sortable tbody tr").count() == 27
    assert 4 <= page.pdf(format="A4").count(b"/Type /Page\n") <= 17
    page.emulate_media(media="screen")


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
    page.click("#scenarios .sortable tbody tr")
    assert HOSTILE in page.inner_text("#viewer h2") and HOSTILE in page.inner_text("#viewer .rotation")
    assert page.locator("#viewer :is(img, i, a)").count() == 0
