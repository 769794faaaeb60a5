"""A plan's part of the report, for one service and for several."""

import re

import pytest

import lsnd
from lsnd.api.reporting import report
from lsnd.reports.page.plan import cargo
from lsnd.reports.page.plan.profit import profit_steps
from tests.reports.networks import SERVICES, feeder, priced, transfers

HOSTILE = "</script><img src=x onerror=alert(1)>"


def labels(page):
    return sorted(text.strip() for text in page.locator(".map svg text").all_text_contents())


@pytest.fixture(scope="module")
def page(visit_once, network_page):
    return visit_once(network_page)


def test_it_maps_the_network_and_picks_out_a_service(page, network_run, network_page):
    result = network_run.result()
    moved = transfers(result)
    assert network_page.stat().st_size < 500_000
    assert page.inner_text("h1") == "The plan as given: 3 services with 5 ships, calling at 9 ports"
    assert "keeps 1 service and changes 2 services" in page.inner_text("#summary")
    assert (page.locator(".map .service").count(), len(labels(page))) == (3, 9)
    assert page.locator(".map circle.hub").count() == len(moved)
    assert f"{max(moved.values()):,.0f} TEU" in page.locator(".map circle").first.text_content()
    page.click("#services [data-pick='0']")
    assert labels(page) == ["1 Rotterdam", "2,6 Hamburg", "3 Gdansk", "4 Klaipeda", "5 Helsinki"]
    assert page.is_visible("[data-about='0']") and not page.is_visible("[data-about='1']")
    page.click(".picker [data-pick='before']")
    assert "Klaipeda" not in labels(page) and "Oslo" in labels(page)
    page.fill("#cargo input", "#1 #0")
    riding = [lot for lot in result["cargo"] if {0, 1} <= {ride["service"] for ride in lot["path"]}]
    assert page.locator("#cargo .sortable tbody tr").count() == len(riding) > 0
    page.fill("#cargo input", "")


def test_paper_gets_the_plan_whatever_was_clicked_and_every_row(page, network_run):
    page.click(".picker [data-pick='all']")
    page.click(".picker [data-pick='before']")
    page.click("#services summary")
    shown = "#cargo .sortable tbody tr", ".timetable:visible"
    on_screen = [page.locator(selector).count() for selector in shown]
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".map .shown").all_inner_texts() == ["This plan", "Today's network"]
    assert [page.locator(selector).count() for selector in shown] == [len(network_run.cargo), len(SERVICES)]
    assert page.locator("thead button").count() == 0  # These are not drawn where a table runs on.
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator(".map .shown").all_inner_texts() == ["Today's network"]
    assert [page.locator(selector).count() for selector in shown] == on_screen == [10, len(SERVICES) - 1]
    page.click("#services summary")


def test_a_phone_the_date_line_a_lost_port_and_names_that_stay_text(visit, home, tmp_path):
    case = feeder()
    ports = case["ports"].set_index("port")
    ports.loc["NLRTM", ["name", "longitude", "latitude"]] = HOSTILE, 139.8, 35.4
    ports.loc["IEDUB", ["longitude", "latitude"]] = -122.4, 37.8
    ports.loc["DEHAM", ["longitude", "latitude"]] = None, None
    case["ports"] = ports.reset_index()
    services = [SERVICES[1], {"rotation": ["NLRTM", "DEHAM"], "vessel_class": "Feeder 1400", "ships": 1}]
    del case["services"]
    page = visit(report(priced(home, services, case), out=tmp_path), width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert "no latitude and longitude for DEHAM" in page.inner_text(".map")
    assert HOSTILE[:22] in labels(page) and HOSTILE in page.inner_text("#ports")
    assert page.locator("main img").count() == 0
    asia, america = (
        float(page.locator(".map circle", has_text=name).get_attribute("cx")) for name in ("img", "Dublin")
    )
    track = page.locator(".map .service[data-pick='0']").evaluate("path => path.getBBox().width")
    assert 20 < asia < 60 and track == pytest.approx(america - asia, abs=5)


def test_a_network_has_timetables_and_transit_days(page, network_run):
    result = network_run.result()
    calls = [table.locator("tbody tr:visible").count() for table in page.locator(".timetable").all()]
    assert calls == [len(service["rotation"]) for service in SERVICES]
    lanes = {(lot["origin"], lot["destination"]) for lot in result["cargo"]}
    assert page.locator("#transit td[title]").count() == len(lanes)


def test_one_service_has_the_shipment_filter_and_no_word_of_transfers(visit, service_run, service_page):
    page, shipments = visit(service_page), service_run.result()["cargo"]
    page.fill("#cargo input", "seattle")
    seattle = sum("USSEA" in (lot["origin"], lot["destination"]) for lot in shipments)
    assert page.inner_text("#cargo output").endswith(f" of {seattle}") and 0 < seattle < len(shipments)
    assert not re.search("transfer|transship|hub", page.inner_text("main"), re.IGNORECASE)


def outline(path):
    """Its sections, headings, charts, tables' headers and lines of profit, less the ports of the matrix."""
    page = re.sub(r'<table class="matrix.*?</table>', "<table>", path.read_text("utf-8"), flags=re.DOTALL)
    main = page[page.index("<main>") : page.index("</main>")]
    (profit,) = re.findall(r'<section id="profit".*?</section>', main, re.DOTALL)
    parts = r'<section id="\w+"|<h[234]>.*?</h|<dt>.*?</dt>|<table|<thead>.*?</thead>|<figure|class="chart"'
    return re.findall(parts, main, re.DOTALL), re.findall('<td class="text">(.*?)<', profit)


def test_the_solver_that_a_case_needs_does_not_change_what_the_reader_gets(home, tmp_path):
    service = {"rotation": ["CNSHA", "CNNBO", "USSEA"], "vessel_class": "COSCO THAILAND", "ships": 7}
    outlines, models = [], []
    for call_h in (0, 0.001):
        given = {"settings": {"call_h": call_h}}
        one = priced(home, [service], "transpacific", **given)
        grid = priced(home, [service], "transpacific", vary={"fuel_factor": [1, 1.1]}, **given)
        dearer = priced(home, [service], "transpacific", settings={"call_h": call_h, "fuel_factor": 1.1})
        outlines.append([outline(report(*runs, out=tmp_path)) for runs in ([one], [grid], [one, dearer])])
        models.append(one.result()["is_network"])
    assert models == [False, True]
    assert outlines[0] == outlines[1]


def test_a_new_line_of_profit_needs_no_word_from_the_page():
    steps = profit_steps(
        {"levy": -25.0, "freight": 100.0, "canal_fees": 0.0}, {"freight": 60, "charter": -10}
    )
    assert steps == [
        ("Freight", 100, 60, 0, 100),
        ("Charter", 0, -10, 100, 0),
        ("Levy", -25, 0, 75, 25),
        ("Profit", 75, 50, 0, 75),
    ]


def test_a_large_transit_matrix_keeps_the_busiest_ports(network_run, monkeypatch):
    monkeypatch.setattr(cargo, "MOST_MATRIX_PORTS", 2)
    matrix, loaded = cargo.transit_matrix(network_run.result()), network_run.cargo.groupby("origin").teu.sum()
    assert matrix["cut"] and set(matrix["origins"]) == set(loaded.nlargest(2).index)


def test_a_grid_shows_how_the_network_changes(network_grid, tmp_path):
    page = report(network_grid, out=tmp_path).read_text("utf-8")
    (table,) = re.findall(r'id="along".*?<tbody>(.*?)</tr>\s*</tbody>', page, re.DOTALL)
    cells = [re.findall(r"<td.*?>(?:<button.*?>)?(.*?)</", row) for row in table.split("</tr>")]
    assert [row[1:7] for row in cells] == [
        [letter, "3", "5", f"{one.speed_eca_kn:.1f}", f"{one.speed_open_kn:.1f}", f"{one.teu:,.0f}"]
        for letter, one in zip("BA", network_grid.comparison.itertuples(), strict=True)
    ]


def test_a_new_route_is_set_against_todays_and_its_timetable_fits(visit, home, tmp_path):
    calls = "CNTAO CNSHA CNNGB CNYTN SGSIN GRPIR GBFXT BEANR NLRTM DEHAM"
    service = {"rotation": calls.split(), "vessel_class": "Megamax 24000", "ships": 12}
    service["passages"] = "suez cape"
    run = priced(home, [service], "asia-europe", settings={"ets_usd_per_t": 90})
    todays = lsnd.check("asia-europe").tables["services"]
    cargo = lsnd.evaluate("asia-europe", todays, settings={"ets_usd_per_t": 90}).cargo
    page = visit(report(run, out=tmp_path))
    assert "goes through the Suez Canal" in page.inner_text("#decision")
    assert f"against {cargo.query('late')['teu'].sum():,.0f} today" in page.inner_text("#decision")
    assert "other calls in a new order" in page.inner_text("#summary")
    for media in ("screen", "print"):
        page.emulate_media(media=media)
        assert page.eval_on_selector(".timetable", "one => one.offsetWidth <= one.parentElement.offsetWidth")
