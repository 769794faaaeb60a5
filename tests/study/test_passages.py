"""Suez or the Cape, from a case's tables to its stored plans and their comparison."""

import pandas as pd
import pytest

import lsnd
from lsnd.errors import InputError
from lsnd.inputs.case.passages import read_route
from lsnd.reports.wording.design_labels import DesignLabels


def trade(passages=None):
    def table(columns, *rows):
        return pd.DataFrame(rows, columns=columns.split())

    ship = "vessel_class capacity_teu main_fuel_t_per_day aux_fuel_t_per_day design_speed_kn min_speed_kn"
    return {
        "ports": table("port eca_nm", ("SGSIN", 0), ("NLRTM", 400)),
        "vessels": table(
            f"{ship} max_speed_kn charter_usd_per_day call_fee_usd suez_fee_usd",
            ("Big", 10_000, 100, 5, 20, 10, 20, 30_000, 9000, 150_000),
        ),
        "distances": table(
            "origin destination passage value canals",
            ("SGSIN", "NLRTM", "suez", 8400, "suez"),
            ("SGSIN", "NLRTM", "cape", 11_760, None),
        ),
        "demand": table("origin destination value", ("SGSIN", "NLRTM", 10_000)),
        "rates": table("origin destination value", ("SGSIN", "NLRTM", 1000)),
        "parameters": table("name value", ("open_sea_fuel_usd_per_t", 500), ("eca_fuel_usd_per_t", 700)),
        "services": table("service rotation passages", ("AE", "SGSIN NLRTM", passages)),
    }


def taken(run):
    return [leg["passage"] for leg in run.result()["services"][0]["legs"]]


@pytest.mark.parametrize(
    ("text", "route"),
    [
        ("Cape", (None, "cape", None, "cape")),
        ("suez cape", (None, "suez", None, "cape")),
        ("- suez unnamed -", (None, "suez", "", None)),
        ("low eca", (None, None, "low eca", None)),
        (", cape, low eca, suez", (None, "cape", "low eca", "suez")),
        ("horn", "no leg has a passage 'horn'"),
        ("suez -", "it has 4 legs and 2 passages"),
        ("suez cape suez", "its 3 passages could be those of 2 legs"),
        ("suez - - -", "A to B has no passage 'suez'"),
    ],
)
def test_passages_as_a_planner_types_them(text, route):
    read = read_route(text, "ABCD", [[""], ["suez", "cape"], ["", "low eca"], ["suez", "cape"]])
    assert (read.cause if isinstance(route, str) else read) == route


def test_a_case_is_refused_for_a_passage_that_it_lacks():
    with pytest.raises(InputError, match="column passages: no leg has a passage 'horn'"):
        lsnd.check(trade("horn"))


def test_a_plan_holds_its_passages_until_they_are_freed():
    mixed = lsnd.evaluate(trade(), trade("suez cape")["services"])
    assert taken(mixed) == ["suez", "cape"]
    held = lsnd.evaluate(trade(), mixed.result())
    assert (taken(held), held.result()["profit_usd"]) == (
        ["suez", "cape"],
        pytest.approx(mixed.result()["profit_usd"], abs=0.5),
    )
    freed = lsnd.evaluate(trade(), mixed.result(), free=["passages", "ships", "speeds"])
    assert taken(freed) == ["suez", "suez"]
    (scenario,) = lsnd.diff(mixed, freed).as_dict()["scenarios"]
    assert "NLRTM to SGSIN by suez, not cape" in scenario["plan_changes"]


def test_a_grid_shows_where_the_route_switches(tmp_path, prefect_server):
    grid = {"one_at_a_time": {"canal_fee_factor": [8], "closed_canals": ["Suez"]}}
    run = lsnd.run(trade("cape"), grid, budget=2000)
    labels = DesignLabels(run)
    assert [entry.services for entry in labels.legend("ABC")] == [
        [("Big", "NLRTM (suez) SGSIN (suez)")],
        [("Big", "NLRTM (cape) SGSIN (cape)")],
    ]
    changes = lsnd.analyse(run).design_changes.set_index("axis")
    assert changes["change"].str.contains("SGSIN to NLRTM by cape, not suez").tolist() == [True, True]
    assert changes["gain_usd"]["canal_fee_factor"] > 1e6
    assert lsnd.analyse(run).robust_design["unsailable"].tolist() == [0, 0, 0]
    lsnd.report(run, out=tmp_path / "page.html")
    assert "(cape)" in (tmp_path / "page.html").read_text("utf-8")
    assert lsnd.verify().ok
