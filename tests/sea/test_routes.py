import numpy as np
import pytest
import shapely

from lsnd.schemas.zones import ZONES
from lsnd.sea.chart import Chart
from lsnd.sea.gazetteer import known_ports
from lsnd.sea.lanes import world_lanes
from lsnd.sea.router import Router
from lsnd.sea.routes import Voyages, avoided_zones
from lsnd.sea.shapes import shores, waterways, zone_shapes
from lsnd.sea.sphere import length_nm, nm_between
from lsnd.sea.survey import survey

# The miles usually quoted, to the nearest 50; model-supplied.
USUAL_NM = {
    ("CNSHA", "NLRTM"): {"suez": 10_500, "panama": 13_400, "cape": 13_800},
    ("CNSHA", "USLAX"): {"direct": 5_700},
    ("USNYC", "USLAX"): {"panama": 4_950, "horn": 12_800},
    ("DEHAM", "PLGDN"): {"kiel": 450, "skaw": 750},
    ("EGPSE", "SAJED"): {"suez": 700},
    ("GRPIR", "UAODS"): {"direct": 700},
    ("INMAA", "LKCMB"): {"direct": 600},  # round Sri Lanka
    ("USNYC", "USSAV"): {"direct": 700},
    ("CNTAO", "JPYOK"): {"direct": 1_100},  # both deep in bays
    ("USLAX", "USSEA"): {"direct": 1_150},
}


def ends(leg):
    return tuple(known_ports()[code].place for code in leg)


@pytest.fixture(scope="module")
def voyages():
    return Voyages(map(ends, USUAL_NM))


def by_name(voyages, *leg):
    return {route.name: route for route in voyages.routes(*ends(leg))}


@pytest.mark.parametrize("leg", USUAL_NM)
def test_each_canal_has_its_way_round(voyages, leg):
    routes = by_name(voyages, *leg)
    assert {name: routes[name].nm for name in USUAL_NM[leg]} == pytest.approx(USUAL_NM[leg], rel=0.03, abs=40)
    assert any(not route.canals for route in routes.values())


def test_no_track_crosses_land_and_each_is_as_long_as_it_says(voyages):
    land = shapely.STRtree([shapely.Polygon(outer, holes).buffer(0) for outer, *holes in shores()])
    channels = shapely.union_all(list(waterways("channel").values())).buffer(0.02)
    for leg in USUAL_NM:
        for route in voyages.routes(*ends(leg)):
            line = shapely.LineString(voyages.track(*ends(leg), route))
            assert length_nm(np.array([line])) == pytest.approx(route.nm, rel=1e-4)
            points = (shapely.get_coordinates(line.segmentize(0.1)) + 180) % 360 - 180
            ashore = points[land.query(shapely.points(points), "within")[0]]
            at_quay = np.minimum(*(nm_between(ashore, np.array(port)) for port in ends(leg))) < 5
            assert (at_quay | shapely.contains_xy(channels, ashore)).all(), (leg, route.name)


def test_miles_by_zone_are_those_of_the_track(voyages):
    leg = ("CNSHA", "NLRTM")
    suez, cape = (by_name(voyages, *leg)[name] for name in ("suez", "cape"))
    line = shapely.LineString(voyages.track(*ends(leg), suez))
    assert suez.zone_nm == pytest.approx(length_nm(line.intersection(list(zone_shapes().values()))), abs=2)
    miles = dict(zip(ZONES, zip(suez.zone_nm, cape.zone_nm, strict=True), strict=True))
    assert miles["mediterranean"] == pytest.approx((1_930, 0), abs=40)
    assert miles["north_sea"] == pytest.approx((410, 410), abs=30)


def test_a_coastal_leg_may_stand_out_to_sea(voyages):
    routes, zones = by_name(voyages, "USLAX", "USSEA"), avoided_zones()["low-eca"]
    direct, offshore = routes["direct"], routes["low-eca"]
    assert direct.zone_nm.sum() == pytest.approx(direct.nm, abs=1)
    assert offshore.nm > direct.nm and offshore.cost_nm(zones, 2) < direct.cost_nm(zones, 2)


@pytest.fixture(scope="module")
def straight_boundary():
    """A zone south of the equator, where the globe is as good as flat, and an islet far away."""
    zone = shapely.box(-2, -6, 14, 0)
    chart = Chart(shapely.box(100, 40, 101, 41), {"zone": zone})
    return survey(chart, [zone], np.empty((0, 2)), np.zeros((1, 2)))


@pytest.mark.parametrize("ratio", [1.3, 1.5, 2.5])
def test_refraction_and_avoidance_match_the_closed_form(straight_boundary, ratio):
    ports = np.array([(1, -1.5), (11, -1), (9, 3)], dtype=float)
    tracks = Router(straight_boundary, ports).tracks(np.array([(0, 1), (0, 2)]), dearer=["zone"], ratio=ratio)
    cost = tracks.nm + (ratio - 1) * tracks.miles_by_area[:, 0]
    east, north = 60.11, 59.71  # nm to a degree
    # Avoidance: out and back at the critical angle, whose sine is 1 / ratio, and along the boundary between.
    depth = 2.5 * north
    assert cost[0] == pytest.approx(10 * east + depth * np.sqrt(ratio**2 - 1), rel=0.006)
    assert tracks.miles_by_area[0, 0] == pytest.approx(depth / np.sqrt(1 - ratio**-2), rel=0.1)
    # Refraction: the crossing where Snell's law holds.
    x = np.linspace(0, 8 * east, 5000)
    inside, outside = np.hypot(x, 1.5 * north), np.hypot(8 * east - x, 3 * north)
    at = np.abs(ratio * x / inside - (8 * east - x) / outside).argmin()
    assert cost[1] == pytest.approx(ratio * inside[at] + outside[at], rel=0.006)
    assert tracks.miles_by_area[1, 0] == pytest.approx(inside[at], rel=0.1)


def test_the_stored_lanes_agree_with_the_zones_and_gates():
    lanes = world_lanes()
    ends = lanes.waypoints.at[lanes.ends[::97].T]
    assert lanes.chart.is_clear(*ends).all()
    assert lanes.miles_by_area[::97] == pytest.approx(lanes.chart.miles_by_area(*ends), abs=0.06)
