import csv
import json

import numpy as np
import pytest

from lsnd.data import FOLDER
from lsnd.schemas.zones import ZONES
from lsnd.sea.gazetteer import known_ports, nearest_matches, ports_called
from lsnd.sea.lanes import world_lanes
from lsnd.sea.sphere import nm_between


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("CNSGH", "CNSGH"),
        ("nl rtm", "NLRTM"),
        ("Shanghai", "CNSHA"),
        ("Göteborg", "SEGOT"),
        ("TANGER MED", "MAPTM"),
        ("Port Said East", "EGPSE"),
        ("Manzanillo, Mexico", "MXZLO"),
        ("Cartagena", "COCTG ESCAR"),
        ("Atlantis", ""),
    ],
)
def test_ports_by_code_or_name(text, codes):
    assert [port.code for port in ports_called(text)] == codes.split()


@pytest.mark.parametrize(("text", "code"), [("Roterdam", "NLRTM"), ("NLRTN", "NLRTM"), ("Pelepas", "MYTPP")])
def test_nearest_matches(text, code):
    assert code in [port.code for port in nearest_matches(text)]


def test_our_ports_lie_by_the_water_and_near_the_index():
    added = [port for port in known_ports().values() if port.is_added]
    places = np.array([port.place for port in added])
    to_shore = nm_between(places, world_lanes().chart.nearest_shore(places))
    far = [port.code for port, nm in zip(added, to_shore, strict=True) if nm > 20]
    assert far == ["CNYSN"]  # Yangshan is on an islet at the end of a long bridge.
    with (FOLDER / "ports" / "world_port_index.csv").open(encoding="utf-8") as file:
        rows = [
            (row["port"], float(row["longitude"]), float(row["latitude"])) for row in csv.DictReader(file)
        ]
    apart = {
        port.code
        for port in added
        if (indexed := [place for code, *place in rows if code == port.code])
        and nm_between(np.array(indexed), np.array(port.place)).min() > 35
    }
    assert apart == {"CNCWN"}  # The index gives the code to a namesake.


def test_the_dates_are_those_of_the_polygons():
    features = json.loads((FOLDER / "eca" / "zones.geojson").read_bytes())["features"]
    strict = [
        feature["properties"] for feature in features if feature["properties"]["sulphur_share"] == 0.001
    ]
    assert {zone["zone"]: zone["in_force"] for zone in strict} == {
        key: str(zone.limit_from) for key, zone in ZONES.items()
    }
