"""Networks in the terminal and in exported files."""

import io
import re
import shlex

import openpyxl
import pandas as pd
import pytest
from rich.console import Console

import lsnd
from lsnd.api.exporting import export
from lsnd.api.reporting import report
from lsnd.reports.terminal.comparison import print_comparison
from lsnd.reports.terminal.result import print_result
from lsnd.reports.wording.design_labels import DesignLabels
from tests.commands import invoke
from tests.reports.networks import priced, transfers


def printed(printer, *arguments):
    out = Console(file=io.StringIO(), width=80, markup=False, highlight=False)
    printer(out, *arguments)
    return out.file.getvalue()


def rows(text):
    return [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()]


def test_a_network_is_summed_up(network_run):
    result = network_run.result()
    text, legs = printed(print_result, result), network_run.legs.query("service == 1")
    assert "Sail 3 services with 5 ships, calling at 9 ports." in text
    assert f"{result['profit_usd'] - result['today']['profit_usd']:+,.0f} USD" in text
    miles = legs.open_nm + legs.eca_nm
    full = f"{(legs.aboard_teu * miles).sum() / miles.sum() / 700:.0%}"
    cost = f"{result['services'][1]['cost_usd']:,.0f}"
    assert ["1*", "Coaster 700", "1", "10.0/10.0", full, cost, "NLRTM IEDUB"] in rows(text)
    assert ["Coaster 700", "1", "1", "4", full] in rows(text)
    assert ["Canal fees", "-8,000"] in rows(text)
    for port, teu in transfers(result).items():
        assert [port, f"{teu:,.0f}"] in [row[:2] for row in rows(text)]
    demand = lsnd.sql("SELECT sum(value) AS teu FROM input_demand", home=network_run.warehouse.home).teu[0]
    assert f"It carries {result['teu'] / demand:.1%} of demand" in text


def test_a_large_network_is_cut_short_unless_all_is_asked_for(network_run):
    result = network_run.result()
    for key, times in (("services", 9), ("cargo", 50), ("unserved", 50)):
        result[key] *= times
    short, whole = printed(print_result, result), printed(print_result, result, True)
    assert len(short.splitlines()) < 100 and "…" not in short
    assert "Not shown: the smallest 7 services with 7 ships" in short
    assert f"and {len(result['unserved']) - 5:,} smaller lots" in short
    assert "Service 26: 2 × Feeder 1400" in whole and "DEHAM–DKAAR pays 8,000 USD for Kiel." in whole
    assert (whole.count("unserved: "), whole.count("  #")) == (len(result["unserved"]), len(result["cargo"]))


def test_a_grid_of_networks_fits_and_letters_each(network_grid):
    text = printed(print_comparison, network_grid)
    low, base = (row for row in rows(text) if row[0].startswith("demand_factor="))
    assert (low[0], base[0]) == ("demand_factor=0.3", "demand_factor=1")
    assert {"B", "3/5"} <= set(low) and {"A", "3/5"} <= set(base)
    assert ["B", "3 services: 2 of A's 3 and 1 new"] in rows(text)


def test_a_network_without_eca_miles_has_no_speed_in_them(tmp_path):
    run = priced(tmp_path, vary={"eca_ports": ["none", "DEHAM+DKAAR+NLRTM+SEGOT"]})
    assert run.comparison["speed_eca_kn"].isna().tolist() == [True, False]
    assert printed(print_comparison, run).count("–/") == 1


def test_a_letter_ignores_the_order_of_services_and_where_each_starts(network_run):
    letters, services = DesignLabels(network_run), network_run.result()["services"][::-1]
    row = {
        "services": 3,
        "rotation": " | ".join(" ".join([*one["rotation"][1:], one["rotation"][0]]) for one in services),
        "vessel_class": " | ".join(one["vessel_class"] for one in services),
        "service_ships": "9 | 9 | 9",
    }
    assert letters.of_row(row) == "A"
    assert letters.of_row(row | {"vessel_class": "Coaster 700 | Coaster 700 | Coaster 700"}) == "B"


def test_the_workbook_has_the_fleet_and_the_hubs(network_run, tmp_path):
    (path,), result = export(network_run, tmp_path / "plan.xlsx").files, network_run.result()
    sheets = pd.read_excel(path, ["fleet", "ports"])
    assert sheets["fleet"].drop(columns=["scenario", "services"]).to_dict("records") == sorted(
        result["fleet"], key=lambda one: one["vessel_class"]
    )
    hubs = sheets["ports"].query("transshipped_teu > 0").set_index("port").transshipped_teu
    assert hubs.to_dict() == pytest.approx(transfers(result))
    summary = {row[0]: row[1] for row in openpyxl.load_workbook(path)["summary"].values if row[1:]}
    assert summary["Service 1"].endswith("locked\nNLRTM IEDUB")
    assert summary["Transshipment"] == pytest.approx(result["lines"]["transshipment"])


def test_an_empty_network_is_shown_and_its_exported_inputs_price_the_same(home, tmp_path):
    run = priced(home, [])
    page = report(run, out=tmp_path).read_text("utf-8")
    assert "<h1>The network as given: no services</h1>" in page and "<svg" not in page
    shown = invoke(*shlex.split(export(run, inputs=tmp_path / "given").command)[1:]).stdout
    assert "Sail nothing.\nA week: -299,000.00 USD profit" in shown and "Charter" not in shown
    assert lsnd.show().info["case_hash"] == run.info["case_hash"]
