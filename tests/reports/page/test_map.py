import itertools
from unittest.mock import ANY

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lsnd
from lsnd.api.reporting import report
from lsnd.reports.page.map.geography import Sailing, land, longitude_span, passages
from tests.reports.networks import feeder, priced
from tests.study.analysis.runs import make_run

SHANGHAI, SEATTLE, ROTTERDAM, NEW_YORK = (121.5, 31.2), (-122.35, 47.6), (4.1, 51.95), (-74.0, 40.6)


def passage(start, end, canals="", nm=0, name=""):
    return passages([Sailing(start, end, canals, nm, name)])[0]


def share_on_land(track):
    """Of points along it, by counting the shores that a ray from each crosses."""
    run = np.concatenate([[0], np.hypot(*np.diff(track, axis=0).T).cumsum()])
    xs, ys = (np.interp(np.linspace(0, run[-1], 100), run, track[:, axis]) for axis in (0, 1))
    inside = np.zeros(len(xs), dtype=bool)
    for ring in (ring for ring in land() if len(ring) > 100):
        (x0, y0), (x1, y1) = ring[:-1].T, ring[1:].T
        x, y = ((xs - x0.min()) % 360 + x0.min())[:, None], ys[:, None]
        crossed = ((y0 > y) != (y1 > y)) & (((x - x0) * (y1 - y0) < (x1 - x0) * (y - y0)) == (y1 > y0))
        inside ^= crossed.sum(axis=1) % 2 == 1
    return inside.mean()


def test_routes_keep_to_the_sea():
    assert share_on_land(np.array([SHANGHAI, ROTTERDAM])) > 0.9
    assert share_on_land(passage(SHANGHAI, ROTTERDAM).track) < 0.05


@pytest.mark.parametrize(
    ("start", "end", "canals", "nm", "near"),
    [
        (SHANGHAI, ROTTERDAM, "suez", 10_500, (32.4, 30.3)),
        (SHANGHAI, ROTTERDAM, "", 10_500, (32.4, 30.3)),  # The case names no canals.
        (SHANGHAI, ROTTERDAM, "", 13_800, (19, -35)),
        (SHANGHAI, ROTTERDAM, "panama", 13_400, (-79.7, 9.1)),
        ((-79.56, 8.94), NEW_YORK, "", 10_900, (-70, -54)),  # from Balboa, in the canal's mouth
        ((18.7, 54.4), ROTTERDAM, "kiel", 700, (10.15, 54.37)),
    ],
)
def test_a_leg_takes_the_canals_that_it_pays_for(start, end, canals, nm, near):
    track = passage(start, end, canals, nm).track
    off = (track - near + 180) % 360 - 180
    assert np.hypot(*off.T).min() < (0.3 if canals else 3)
    assert share_on_land(track) < 0.15


def test_the_pacific_is_crossed_in_one_piece_and_the_same_way_back():
    out, back = passage(SHANGHAI, SEATTLE).track, passage(SEATTLE, SHANGHAI).track
    assert out[-1, 0] - out[0, 0] == pytest.approx(360 + SEATTLE[0] - SHANGHAI[0])
    assert np.abs(np.diff(out[:, 0])).max() < 30
    assert back[::-1] == pytest.approx(out)


def test_a_voyage_round_the_world_leaves_one_edge_and_enters_the_other(visit, home, tmp_path):
    case, calls = feeder(), ["NLRTM", "DEHAM", "DKAAR", "SEGOT"]
    ports = case["ports"].set_index("port")
    ports.loc[calls, ["longitude", "latitude"]] = [SHANGHAI, SEATTLE, NEW_YORK, ROTTERDAM]
    case["ports"] = ports.reset_index()
    del case["services"]
    service = {"rotation": calls, "vessel_class": "Feeder 1400", "ships": 2}
    page = visit(report(priced(home, [service], case), out=tmp_path))
    assert page.get_attribute(".picked .service", "d").count("M") == len(calls) + 1


@given(st.lists(st.tuples(st.integers(-360, 360), st.integers(0, 200)), min_size=1, max_size=6))
def test_the_span_holds_every_track_and_no_narrower_would(spans):
    west, east = longitude_span([np.array([[start, 0.0], [start + width, 0.0]]) for start, width in spans])

    def needed(edge):
        return min(360, max((start - edge) % 360 + width for start, width in spans))

    assert east - west == needed(west) == min(needed(start) for start, _ in spans)


@pytest.mark.parametrize("width", [1200, 360])
def test_one_service_has_its_calls_numbered_apart_and_zooms(visit, service_run, service_page, width):
    page, (service,) = visit(service_page, width), service_run.result()["services"]
    numbers = ",".join(page.locator(".map text:not(.dropped) tspan").all_text_contents())
    assert sorted(map(int, numbers.split(","))) == list(range(1, len(service["rotation"]) + 1))
    assert page.locator(".map .underlay").count() == 2  # today's service, and its key
    sea = page.locator(".map svg").bounding_box()
    boxes = page.locator(".map text").evaluate_all(
        "all => all.map(one => one.getBBox()).map(b => [b.x, b.y + 2, b.x + b.width, b.y + b.height - 2])"
    )
    assert all(min(box) >= 0 and box[2] <= sea["width"] and box[3] <= sea["height"] for box in boxes)
    for a, b in itertools.combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    scale = "land => land.getCTM().a"
    before = page.locator(".map use").first.evaluate(scale)
    page.click("[data-zoom='2']")
    assert page.locator(".map use").first.evaluate(scale) == pytest.approx(2 * before)


def test_every_map_shades_the_zones_in_force_in_its_own_scenario(visit, home, tmp_path):
    def zones(page, within):
        outline = page.locator(f"{within} .map path.zones").first.get_attribute("d")
        return outline, "North-East Atlantic" in page.inner_text(f"{within} .map figcaption")

    case = lsnd.check("asia-europe").tables
    case["demand"] = case["demand"][["origin", "destination", "value"]]
    grid = make_run(home, case, vary={"year": [2026, 2029]})
    later = make_run(home, case, settings={"year": 2029})
    page = visit(report(grid, out=tmp_path))
    page.click("tr[data-open='0']")
    assert zones(page, "#viewer") == zones(page, "main") == (ANY, False)
    page.keyboard.press("Escape")
    page.click("tr[data-open='1']")
    outline, named = zones(page, "#viewer")
    assert named and len(outline) > len(zones(page, "main")[0])
    assert zones(visit(report(grid, later, out=tmp_path)), "main") == (outline, True)
