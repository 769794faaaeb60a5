"""The shapes in data/: shores, the legal zones, and the waterways that the shores leave out."""

import csv
import json
from functools import cache

import numpy as np
import shapely

from lsnd.data import FOLDER
from lsnd.schemas.zones import ZONES
from lsnd.sea.sphere import unwrapped
from lsnd_core.model.constants import Floats


@cache
def shores() -> list[list[Floats]]:
    """Each piece of land as its rings, the outer first. TopoJSON keeps them as arcs of steps on a grid."""
    topology = json.loads((FOLDER / "maps" / "land-50m.json").read_bytes())
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + origin for arc in topology["arcs"]]
    pieces = (
        [unwrapped(np.vstack([arcs[at] if at >= 0 else arcs[~at][::-1] for at in ring])) for ring in polygon]
        for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]
    )
    return [rings for rings in pieces if rings[0][:, 1].max() > -60]  # Antarctica's shore circles the pole.


@cache
def zone_shapes() -> dict[str, shapely.Geometry]:
    """In the order of ZONES. They cover land too, so that a berth on a river lies inside."""
    features = json.loads((FOLDER / "eca" / "zones.geojson").read_bytes())["features"]
    drawn = {feature["properties"]["zone"]: json.dumps(feature["geometry"]) for feature in features}
    return {zone: shapely.from_geojson(drawn[zone]) for zone in ZONES}


def waterways(kind: str) -> dict[str, shapely.Geometry]:
    """The channels that ships can sail, the barriers that they cannot, or the gates that name a route."""
    with (FOLDER / "maps" / "waterways.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == kind]
    return {row["name"]: shapely.from_wkt(row["shape"]) for row in rows}
