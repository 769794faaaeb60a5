"""Networks to show, priced rather than searched for."""

from lsnd.inputs.case.read import read_case
from lsnd.study.results.run import Run
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare, with_plan
from lsnd.study.solving.recording import Recording, record_here
from lsnd.warehouse.store import Warehouse

SERVICES = [
    {"rotation": ["NLRTM", "DEHAM", "PLGDN", "LTKLJ", "FIHEL", "DEHAM"], "ships": 2},
    {"rotation": ["NLRTM", "IEDUB"], "vessel_class": "Coaster 700", "ships": 1},
    {
        "rotation": ["DEHAM", "DKAAR", "SEGOT", "NOOSL"],
        "vessel_class": "Feeder 1400",
        "ships": 2,
        "passages": "Kiel - - -",
    },
]


def feeder():
    return dict(read_case("feeder").tables)


def priced(home, services=SERVICES, case="feeder", **given):
    study = with_plan(prepare(case, None, options=Options(), **given), {"services": services})
    return Run(Warehouse(home), record_here(Recording(Warehouse(home), study, "evaluate")))


def transfers(result):
    """By port, from where each ride but the last ends."""
    moved = {}
    for lot in result["cargo"]:
        for ride in lot["path"][:-1]:
            port = result["services"][ride["service"]]["rotation"][ride["discharge_call"]]
            moved[port] = moved.get(port, 0) + lot["teu"]
    return moved
