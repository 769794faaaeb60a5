"""Networks of the bundled feeder case, priced rather than searched for, so that tests are quick and sure."""

from functools import cache

from lsnd.inputs.case.read import read_case

IRELAND = "NLRTM IEDUB", "Coaster 700", 1  # locked
BALTIC = "NLRTM DEHAM PLGDN FIHEL DEHAM", "Feeder 1400", 3
NORDIC = "DEHAM SEGOT NOOSL DKAAR", "Feeder 1400", 2
SHUTTLE = "NLRTM GBFXT", "Coaster 700", 1


@cache
def _feeder():
    return read_case("feeder").tables


def feeder():
    """As DataFrames that may be edited."""
    return {name: frame.copy() for name, frame in _feeder().items()}


def services(*given):
    return [{"rotation": calls.split(), "vessel_class": name, "ships": ships} for calls, name, ships in given]
