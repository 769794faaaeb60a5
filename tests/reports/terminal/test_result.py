import shlex

import pandas as pd

import lsnd
from lsnd.api.exporting import export
from lsnd.api.reporting import report
from lsnd.reports import timetable
from lsnd.reports.terminal.result import print_result
from tests.commands import invoke
from tests.reports.networks import priced, transfers
from tests.reports.terminal.screen import printed, rows


def test_a_network_is_summed_up(network_run):
    result = network_run.result()
    text, legs = printed(print_result, result), network_run.legs.query("service == 1")
    assert "Sail 3 services with 5 ships, calling at 9 ports." in text
    assert f"{result['profit_usd'] - result['today']['profit_usd']:+,.0f} USD" in text
    miles = legs.open_nm + legs.eca_nm
    full = f"{(legs.aboard_teu * miles).sum() / miles.sum() / 700:.0%}"
    cost = f"{result['services'][1]['cost_usd']:,.0f}"
    assert ["1*", "Coaster 700", "1", "10.0/10.0", full, cost, "NLRTM IEDUB"] in rows(text)
    assert ["Coaster 700", "1", "1", "4", full, "0"] in rows(text)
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
    assert len(short.splitlines()) < 130 and "…" not in short
    assert "Not shown: the smallest 15 services with 21 ships" in short
    assert f"And {len(result['unserved']) - 5:,} more, which --all lists." in short
    assert "Service 26: 2 × Feeder 1400" in whole
    assert ["DEHAM", "Kiel", "8,000"] in [[row[0], *row[-2:]] for row in rows(whole)]
    assert (whole.count("unserved: "), whole.count("  #")) == (len(result["unserved"]), len(result["cargo"]))


def test_an_empty_network_is_shown_and_its_exported_inputs_price_the_same(home, tmp_path):
    run = priced(home, [])
    page = report(run, out=tmp_path).read_text("utf-8")
    assert "<h1>The plan as given: no services</h1>" in page and "<svg" not in page
    shown = invoke(*shlex.split(export(run, inputs=tmp_path / "given").command)[1:]).stdout
    assert "Sail nothing.\nA week: -299,000.00 USD profit" in shown and "Charter" not in shown
    assert lsnd.show().info["case_hash"] == run.info["case_hash"]


def test_a_network_has_timetables_and_transit_times(network_run):
    found = rows(printed(print_result, network_run.result()))
    for leg in network_run.legs.itertuples():
        clock = [leg.port, f"{leg.arrival_h / 24:.1f}"]
        monday = pd.Timestamp("2024-01-01") + pd.Timedelta(hours=network_run.services.start_h[leg.service])
        times = (monday + pd.Timedelta(hours=hours) for hours in (leg.arrival_h, leg.departure_h))
        assert clock + [f"{time.round('h'):%a %H:%M}" for time in times] in [row[:4] for row in found]
    cargo = network_run.cargo.eval("teu_days = teu * transit_days")
    lanes = cargo.groupby(["origin", "destination", "target_transit_days"], dropna=False)
    shown = [[row[0].partition(" (")[0], *row[1:3]] for row in found]  # Each promise has a row of its own.
    for (*ends, _), (teu, teu_days) in lanes[["teu", "teu_days"]].sum().nlargest(3, "teu").iterrows():
        assert ["–".join(ends), f"{teu:,.0f}", f"{teu_days / teu:.1f}"] in shown


def test_a_speed_that_is_never_sailed_is_not_shown(network_run):
    assert network_run.services["open_nm"][2] == 0
    assert "Service 2: 2 × Feeder 1400 at 10.000 kn in ECAs\n" in printed(print_result, network_run.result())


def test_a_new_profit_line_needs_no_edit_and_a_new_leg_column_one(network_run, monkeypatch):
    result = network_run.result()
    result["lines"]["ice_dues"] = -1234.0
    column = timetable.Column("Then", "", lambda leg, _: f">{leg['next_port']}", text=True)
    monkeypatch.setattr(timetable, "COLUMNS", (*timetable.COLUMNS, column))
    found = rows(printed(print_result, result))
    assert ["Ice dues", "-1,234"] in found
    assert ("NLRTM", ">IEDUB") in [(row[0], row[-1]) for row in found]
