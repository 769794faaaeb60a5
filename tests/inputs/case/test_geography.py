"""A case from a list of ports, and its zones as scenarios."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import lsnd
from lsnd.errors import InputError
from lsnd.inputs.case.convert import to_case
from lsnd.schemas.zones import ZONE_COLUMNS
from lsnd.study.scenarios.study import prepare
from lsnd_core.model.scenario import apply
from tests.commands import invoke

LEG = ["origin", "destination", "passage"]


@pytest.fixture(scope="module")
def trade(tmp_path_factory):
    path = tmp_path_factory.mktemp("init") / "trade.xlsx"
    invoke("init", str(path), "--ports", "CNSGH, sgsin,Tanger Med,Hamburg")
    return lsnd.check(path).tables


def completed(tmp_path, **tables):
    source = {name: pd.DataFrame(table) for name, table in tables.items()}
    return lsnd.check(lsnd.init(tmp_path / "case", source=source, estimate_distances=True)).tables


def eca_nm(tables, start, end, **settings):
    problem = apply(to_case(tables), settings)
    return {way.name: way.eca_nm for way in problem.passages_between(*map(problem.ports.index, (start, end)))}


def test_only_demand_and_rates_are_left_to_fill(trade):
    assert trade["ports"]["port"].tolist() == ["CNSGH", "sgsin", "MAPTM", "DEHAM"]
    assert trade["ports"]["name"].tolist() == ["Shanghai", "Singapore", "Tanger Med", "Hamburg"]
    assert trade["parameters"].set_index("name").loc["year", "value"] == date.today().year
    legs = trade["distances"].set_index(LEG).loc["DEHAM"].loc["sgsin"]
    assert legs.loc[["suez", "cape"], "canals"].fillna("").tolist() == ["suez", ""]
    lot = pd.DataFrame({"origin": ["sgsin"], "destination": ["DEHAM"], "value": [3000]})
    plan = pd.DataFrame({"service": ["A"], "rotation": ["sgsin DEHAM"], "vessel_class": ["XIN WENZHOU"]})
    fee = trade["vessels"].set_index("vessel_class").loc["XIN WENZHOU", "suez_fee_usd"]
    priced = lsnd.evaluate(trade | {"demand": lot, "rates": lot}, plan.assign(passages="suez"))
    assert priced.lines.set_index("line").loc["canal_fees", "usd"] == -2 * fee


def test_the_year_or_a_list_switches_zones_on(trade):
    row = trade["distances"].set_index(LEG).loc[("sgsin", "DEHAM", "suez")]
    north, med, atlantic = row[["north_sea_nm", "mediterranean_nm", "north_east_atlantic_nm"]]
    expected = [
        ({"year": 2025}, north),  # The Mediterranean's limit starts in May.
        ({"year": 2028}, north + med),
        ({"year": 2029}, north + med + atlantic),
        ({"year": 2029, "eca_zones": ["mediterranean"]}, med),
        ({"eca_zones": []}, 0),
        ({"eca_count": 0}, 0),
        ({"year": 2025, "eca_ports": ["sgsin"], "new_eca_nm": 30}, north + 30),
    ]
    assert [(given, eca_nm(trade, "sgsin", "DEHAM", **given)["suez"]) for given, _ in expected] == expected
    undated = trade | {"parameters": trade["parameters"].query("name != 'year'")}
    assert eca_nm(undated, "sgsin", "DEHAM")["suez"] == north + med


def test_the_axis_takes_names_of_zones(trade):
    scenarios = prepare(trade, {"product": {"eca_zones": ["North-Sea + baltic", "none", "all"]}}).scenarios
    assert [len(scenario.settings["eca_zones"]) for scenario in scenarios] == [2, 0, len(ZONE_COLUMNS)]
    with pytest.raises(InputError, match="Did you mean mediterranean"):
        prepare(trade, {"product": {"eca_zones": ["mediteranean"]}})
    with pytest.raises(InputError, match="no miles in any zone"):
        prepare("transpacific", {"product": {"eca_zones": ["none"]}})


def test_own_distances_win_and_get_their_miles_by_zone(tmp_path):
    own = {"origin": ["NLRTM", "NLRTM"], "destination": ["DEHAM", "SGSIN"], "value": [333, 11_900]}
    tables = completed(tmp_path, ports={"port": ["NLRTM", "DEHAM", "SGSIN"]}, distances=own)
    legs = tables["distances"].query("origin == 'NLRTM'").set_index("destination")
    assert legs["value"].tolist() == [333, 11_900] and not legs["estimated"].any()
    assert legs.loc["DEHAM", "north_sea_nm"] == 333
    assert np.isnan(legs.loc["SGSIN", "mediterranean_nm"])  # So long a leg goes round the Cape.


def test_a_ports_own_eca_nm_is_not_counted_twice(tmp_path):
    tables = completed(tmp_path, ports={"port": ["NLRTM", "ESALG", "ESLPA"], "eca_nm": [100, 60, None]})
    assert set(eca_nm(tables, "NLRTM", "ESALG").values()) == {160}
    assert max(eca_nm(tables, "NLRTM", "ESLPA", year=2026).values()) == pytest.approx(410, abs=30)


def test_every_port_that_cannot_be_placed_is_named(tmp_path):
    ports = [
        ("NLRTM", 4.15, 51.95),
        ("AEJEA", 25.0, 5.05),
        ("Depot", 47.9, 106.9),
        ("SGSIN", 1.25, None),
        ("Roterdam", None, None),
        ("Cartagena", None, None),
    ]
    with pytest.raises(InputError) as refusal:
        completed(tmp_path, ports=pd.DataFrame(ports, columns=["port", "latitude", "longitude"]))
    told = ["swapped", "longitude 5.05, lies", "open water", "only one", "mean NLRTM", "or ESCAR"]
    assert all(words in str(problem) for words, problem in zip(told, refusal.value.problems, strict=True))
    assert not (tmp_path / "case").exists()


def test_a_port_is_listed_once(tmp_path):
    with pytest.raises(InputError, match="DEHAM is listed twice"):
        lsnd.init(tmp_path / "case", ports=["DEHAM", "NLRTM", "Hamburg"])
