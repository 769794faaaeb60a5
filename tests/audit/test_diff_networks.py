import pytest

import lsnd
from lsnd.api.audit import diff
from tests.audit.networks import BALTIC, IRELAND, NORDIC, SHUTTLE, feeder, services
from tests.audit.test_diff import assert_adds_up
from tests.commands import invoke


def priced(*given, case=None, home=None, **settings):
    return lsnd.evaluate(case or feeder(), {"services": services(*given)}, settings=settings, home=home)


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return priced(IRELAND, BALTIC, NORDIC, home=tmp_path_factory.mktemp("today"))


def test_the_order_of_services_is_no_change(today):
    one = diff(today, priced(NORDIC, IRELAND, BALTIC)).base
    assert not one.design_changed
    assert one.profit.change_usd == pytest.approx(0, abs=1)


def test_a_dearer_world_and_a_new_service_are_told_apart(today):
    after = priced(SHUTTLE, IRELAND, BALTIC, NORDIC, eca_fuel_usd_per_t=1020)
    one, legs = diff(today, after).base, today.legs
    assert_adds_up(one)
    burnt = legs[["eca_fuel_t", "aux_fuel_t", "idle_fuel_t"]].sum().sum()
    assert one.profit.world_usd == pytest.approx(-300 * burnt, abs=0.01)
    same = priced(IRELAND, BALTIC, NORDIC, eca_fuel_usd_per_t=1020).result()["profit_usd"]
    assert one.profit.design_usd == pytest.approx(one.after.profit_usd - same, abs=1)
    assert one.plan_changes[0].startswith("1 service added, 3 kept")


def test_only_the_service_that_lost_its_class_gives_way(today):
    case = feeder()
    case["vessels"] = case["vessels"].replace("Coaster 700", "Coaster II")
    del case["services"]
    one = diff(today, priced(BALTIC, case=case)).base
    assert_adds_up(one)
    assert one.profit.old_plan == "with a new class, ship count, speeds and cargo"
    assert one.profit.world_usd == pytest.approx(0, abs=1)


def test_a_service_that_no_class_can_sail_is_left_out(today):
    case = feeder()
    case["ports"].loc[case["ports"]["port"] == "IEDUB", "draft_m"] = 5.0
    del case["services"]
    one = diff(today, priced(BALTIC, NORDIC, case=case)).base
    assert_adds_up(one)
    assert (one.profit.old_plan, one.profit.design_usd) == ("without 1 service and with new cargo", 0)
    assert one.profit.operation_usd >= -1


def test_the_empty_network_is_a_plan():
    first, second = priced(), priced(IRELAND, BALTIC)
    assert_adds_up(diff(second, first).base)
    printed = invoke("diff", first.run_id, second.run_id).stdout
    assert "A: no services" in printed
    assert "2 services added" in printed


def test_cells_are_keyed_by_passage_and_lot(today):
    case = feeder()
    distances, demand = case["distances"], case["demand"]
    demand.loc[demand["lot"] == "reefer", "value"] += 1
    kiel = (distances["passage"] == "Kiel") & (distances["origin"] == "DEHAM")
    distances.loc[kiel & (distances["destination"] == "PLGDN"), "value"] += 1
    assert {(cell.table, cell.row) for cell in diff(today, priced(IRELAND, case=case)).inputs} == {
        ("demand", "NLRTM to FIHEL (lot reefer)"),
        ("distances", "DEHAM to PLGDN (passage Kiel)"),
    }
