"""What a scenario adds to a page, from made-up rows that have little in common."""

import json
import random

from lsnd.reports.page.grid.plan_book import PlanBook
from lsnd.reports.page.map.route_map import Port
from lsnd.reports.page.rendering import packed, packed_plotly
from lsnd.reports.page.tables import Facts, Table
from lsnd.reports.wording.profit import LINE_NAMES
from lsnd.study.results.inputs import case_of

AXES = ("fuel_factor", "demand_factor", "freight_factor", "carbon_usd_per_t", "handling_teu_per_h")
REST_MB = 1.5  # the coastlines, the answers and the leading plan


def made_up_bytes(case, scenarios, services):
    """Each has its own values on five axes, its own speeds and loads, and one route that no other has."""
    draw = random.Random(0)
    ports = {f"P{at}": Port(f"Port {at}", None) for at in range(100)}

    def route():
        calls = draw.sample(list(ports), 8)
        ends = zip(calls, calls[1:] + calls[:1], strict=True)
        return json.dumps(
            [{"port": a, "next_port": b, "canals": "", "nm": 900, "passage": ""} for a, b in ends]
        )

    book, shared, rows, facts = PlanBook(case, ports), [route() for _ in range(services - 1)], [], []
    for position in range(scenarios):
        axes = {axis: f"{draw.random():.7g}" for axis in AXES}
        row = {key: draw.uniform(0, 5e7) for key in ("profit_usd", "gain_over_today_usd")}
        row |= {key: draw.uniform(0, 5e4) for key in ("teu", "co2_t")}
        name = ", ".join(map("=".join, axes.items()))
        sailed = [
            {"route": one, "vessel_class": "Panamax", "capacity_teu": 4800, "ships": 6, "load": draw.random()}
            | {"eca_nm": 1, "open_nm": 1, "speed_eca_kn": knots, "speed_open_kn": 1.1 * knots}
            for one in (*shared, route())
            for knots in [draw.uniform(10, 14)]
        ]
        lines = {line: draw.uniform(0, 5e6) for line in LINE_NAMES}
        book.add_scenario(row | {"name": name, "position": position}, f"D{position}", sailed, lines)
        rows.append(
            [name, *map(round, row.values()), f"D{position}", *(draw.randrange(999) for _ in range(4))]
        )
        facts.append(Facts(axes, False, f"D{position}", position))
    return len(packed(book.data(None))) + len(packed(Table([], rows, facts).data))


def test_ten_thousand_networks_fit_in_ten_megabytes(network_run):
    case = case_of(network_run.warehouse, network_run.run_id)
    assert REST_MB + (len(packed_plotly()) + 20 * made_up_bytes(case, 500, services=36)) / 1e6 < 10
