"""What the paper prints. Nothing here is passed to the search."""

import csv
from typing import Any, NamedTuple

from lsnd.data import FOLDER
from lsnd_core.model.design import Rotation
from lsnd_core.model.plan import Plan, Ride, Service, Shipment
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case, Settings, apply
from lsnd_core.pricing.passages import steady_service

_AXES = {"method": str, "eca_count": int}  # The others are floats.


class Printed(NamedTuple):
    """One column of a table of results."""

    table: int
    scenario: str
    settings: Settings
    service: Service
    profit_usd: float
    cost_usd: float | None
    fuel_usd: float
    co2_t: float


def printed_results(case: Case) -> list[Printed]:
    return [_printed(case, row) for row in _rows("results.csv")]


def _printed(case: Case, row: dict[str, Any]) -> Printed:
    settings = {row["axis"]: _AXES.get(row["axis"], float)(row["value"])} if row["axis"] else {}
    return Printed(
        table=int(row["table"]),
        scenario=row["scenario"],
        settings=settings,
        service=steady_service(
            apply(case, settings),
            tuple(map(case.ports.index, row["rotation"].split())),
            [vessel.name for vessel in case.vessels].index(row["vessel_class"]),
            int(row["ships"]),
            float(row["speed_eca_kn"]),
            float(row["speed_open_kn"]),
        ),
        profit_usd=float(row["profit_usd"]),
        cost_usd=float(row["cost_usd"]) if row["cost_usd"] else None,
        fuel_usd=float(row["fuel_usd"]),
        co2_t=float(row["co2_t"]),
    )


def printed_plan(problem: Problem, service: Service) -> Plan:
    """The service with Table 8's cargo between the ports that it calls. The paper prints no other cargo."""
    table = {row["origin"]: row for row in _rows("cargo.csv")}
    cargo = []
    for lot, (origin, destination) in enumerate(
        zip(problem.lots.origin, problem.lots.destination, strict=True)
    ):
        teu = float(table[problem.ports[origin]][problem.ports[destination]])
        if teu and origin in service.rotation and destination in service.rotation:
            cargo.append(Shipment(lot, teu, (_shortest_ride(service.rotation, origin, destination),)))
    return Plan((service,), tuple(cargo))


def _shortest_ride(rotation: Rotation, origin: int, destination: int) -> Ride:
    loads, discharges = (
        [c for c, port in enumerate(rotation) if port == end] for end in (origin, destination)
    )
    rides = (Ride(0, load, discharge) for load in loads for discharge in discharges)
    return min(rides, key=lambda ride: (ride.discharge_call - ride.load_call) % len(rotation))


def _rows(name: str) -> list[dict[str, Any]]:
    with (FOLDER / "paper" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
