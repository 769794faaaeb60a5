import pytest

import lsnd
from lsnd.api.audit import diff
from tests.commands import invoke
from tests.study.audit.diff.test_runs import assert_adds_up
from tests.study.audit.networks import BALTIC, IRELAND, NORDIC, SHUTTLE, feeder, services


def priced(*given, case=None, home=None, **settings):
    return lsnd.evaluate(case or feeder(), {"services": services(*given)}, settings=settings, home=home)


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return priced(IRELAND, BALTIC, NORDIC, home=tmp_path_factory.mktemp("today"))


def test_a_dearer_world_and_a_new_service_are_told_apart(today):
    after = priced(SHUTTLE, IRELAND, BALTIC, NORDIC, eca_fuel_usd_per_t=1020)
    one, legs = diff(today, after).base, today.legs
    assert_adds_up(one)
    burnt = legs[["eca_fuel_t", "aux_fuel_t", "idle_fuel_t"]].sum().sum()
    assert one.profit.world_usd == pytest.approx(-300 * burnt, abs=0.01)
    as_today = after.result()["today"]["profit_usd"]
    assert one.profit.design_usd == pytest.approx(one.after.profit_usd - as_today, abs=1)
    assert one.plan_changes[0].startswith("1 service added, 3 kept")


def test_each_service_gives_way_only_as_far_as_it_must_and_cells_keep_their_whole_key(today):
    case = feeder()
    ports, distances, demand = case["ports"], case["distances"], case["demand"]
    ports.loc[ports["port"] == "IEDUB", "draft_m"] = 5.0  # No class can sail to Ireland,
    case["vessels"] = case["vessels"].replace("Feeder 1400", "Feeder II")  # and the others' class is gone.
    demand.loc[demand["lot"] == "reefer", "value"] += 1
    kiel = (distances["passage"] == "Kiel") & (distances["origin"] == "DEHAM")
    distances.loc[kiel & (distances["destination"] == "PLGDN"), "value"] += 1
    del case["services"]
    found = diff(today, priced((BALTIC[0], None, None), (NORDIC[0], None, None), case=case))
    assert_adds_up(found.base)
    split = found.base.profit
    assert split.old_plan == "without 1 service and with a new class, ship count, speeds and cargo"
    assert split.plan_usd == pytest.approx(0, abs=1)
    assert {(cell.table, cell.row) for cell in found.inputs if cell.table in ("demand", "distances")} == {
        ("demand", "NLRTM to FIHEL (lot reefer)"),
        ("distances", "DEHAM to PLGDN (passage Kiel)"),
    }


def test_the_empty_network_is_a_plan(today, monkeypatch):
    monkeypatch.setenv("LSND_HOME", str(today.warehouse.home))
    printed = invoke("diff", priced().run_id, today.run_id).stdout
    assert "A: no services" in printed
    assert "3 services added" in printed
    assert "A's plan in B's world, as it stood" in printed
