import json

import numpy as np
import pandas as pd

from lsnd.data import FOLDER
from lsnd.inputs.case.checks.coasts import coastal_squares, far_from_the_coast
from lsnd.inputs.case.read import read_case


def squares_of_the_coastlines():
    topology = json.loads((FOLDER / "maps" / "land-50m.json").read_bytes())
    points = np.concatenate([np.cumsum(arc, axis=0) for arc in topology["arcs"]])
    degrees = points * topology["transform"]["scale"] + topology["transform"]["translate"]
    rows = [0] * 180
    for east, north in set(map(tuple, np.floor(np.add(degrees, (180, 90))).astype(int).tolist())):
        rows[max(north, 0)] |= 1 << east % 360
    return rows


def test_the_squares_are_those_of_the_coastlines():
    assert coastal_squares() == squares_of_the_coastlines()


def test_ports_inland_and_out_at_sea_are_named():
    places = [("DEHAM", 53.54, 9.95), ("FJSUV", -18.13, 178.42), ("SAHARA", 22, 9), ("NLIJM", 4.6, 52.46)]
    ports = pd.DataFrame(places, columns=["port", "latitude", "longitude"]).assign(eca_nm=0)
    inland, swapped = read_case({"ports": ports}, draft=True).warnings
    assert inland.cause == "SAHARA, at latitude 22 and longitude 9, is far from any sea coast"
    assert (swapped.row, swapped.remedy) == (5, "Check whether the two are swapped")
    assert not list(far_from_the_coast(ports.assign(latitude=np.nan), "ports"))
