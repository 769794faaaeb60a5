"""A network's report."""

import re

import pytest

from lsnd.api.reporting import report
from tests.reports.networks import SERVICES, feeder, priced, transfers

HOSTILE = "</script><img src=x onerror=alert(1)>"


def labels(page):
    return sorted(text.strip() for text in page.locator(".atlas svg text").all_text_contents())


def test_it_maps_the_network_and_picks_out_a_service(visit, network_run, tmp_path):
    path, result = report(network_run, out=tmp_path), network_run.result()
    page, moved = visit(path), transfers(result)
    assert path.stat().st_size < 500_000
    assert page.inner_text("h1") == "The network as given: 3 services with 5 ships, calling at 9 ports"
    assert "keeps 1 of them, drops 2 and adds 2" in page.inner_text("#summary")
    assert (page.locator(".atlas .service").count(), len(labels(page))) == (3, 9)
    assert page.locator(".atlas circle.hub").count() == len(moved)
    assert f"{max(moved.values()):,.0f} TEU" in page.locator(".atlas circle").first.text_content()
    page.click("#services [data-pick='0']")
    assert labels(page) == ["1 Rotterdam", "2,6 Hamburg", "3 Gdansk", "4 Klaipeda", "5 Helsinki"]
    assert page.is_visible("[data-about='0']") and not page.is_visible("[data-about='1']")
    page.click(".picker [data-pick='before']")
    assert "Klaipeda" not in labels(page) and "Oslo" in labels(page)
    page.fill("#cargo input", "#1 #0")
    riding = [lot for lot in result["cargo"] if {0, 1} <= {ride["service"] for ride in lot["path"]}]
    assert page.locator("#cargo .sortable tbody tr").count() == len(riding) > 0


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
    assert "no latitude and longitude for DEHAM" in page.inner_text(".atlas")
    assert HOSTILE[:22] in labels(page) and HOSTILE in page.inner_text("#hubs")
    assert page.locator("main img").count() == 0
    asia, america = (
        float(page.locator(".atlas circle", has_text=name).get_attribute("cx")) for name in ("img", "Dublin")
    )
    track = page.locator(".atlas .service[data-pick='0']").evaluate("path => path.getBBox().width")
    assert 20 < asia < 60 and track == pytest.approx(america - asia, abs=5)


def test_a_grid_shows_how_the_network_changes(network_grid, tmp_path):
    page = report(network_grid, out=tmp_path).read_text("utf-8")
    (table,) = re.findall(r'id="along".*?<tbody>(.*?)</tr>\s*</tbody>', page, re.DOTALL)
    cells = [re.findall(r"<td.*?>(.*?)</td>", row) for row in table.split("</tr>")]
    assert [row[1:7] for row in cells] == [
        [letter, "3", "5", f"{one.speed_eca_kn:.1f}", f"{one.speed_open_kn:.1f}", f"{one.teu:,.0f}"]
        for letter, one in zip("BA", network_grid.comparison.itertuples(), strict=True)
    ]
