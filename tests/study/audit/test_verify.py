import pytest

from lsnd import show
from lsnd.api.audit import verify
from lsnd.api.history import annotate
from lsnd.errors import WarehouseError
from lsnd.schemas.warehouse import RECORD_KINDS
from lsnd.server.session import prefect_session
from lsnd.warehouse import ledger
from lsnd.warehouse.records import make_record
from lsnd.warehouse.store import Warehouse
from tests.commands import invoke, invoke_json
from tests.study.audit.helpers import alter, forge

SAMPLES = {"text": "x", "number": 1.5, "integer": 1, "boolean": True}
SAMPLES |= {"date": "2026-01-02", "time": "2026-01-02 03:04:05"}


def named(found):
    return {(fault.problem, fault.record_id) for fault in found.faults}


@pytest.fixture
def solve_id(stocked):
    return show("first").comparison["solve_id"][0]


def test_an_untouched_warehouse_passes_and_prints_its_head(stocked):
    ((head, records),) = alter(stocked, "SELECT arg_max(chain, position), count(*) FROM ledger")
    ((plans,),) = alter(stocked, "SELECT count(*) FROM solves")
    found = invoke_json("verify")
    assert (found["ok"], found["records"], found["plans"], found["head"]) == (True, records, plans, head)
    assert f"Head: {head}" in invoke("verify").stdout


def test_no_warehouse_is_nothing_to_verify_unless_a_head_is_expected(home):
    assert "nothing to verify" in invoke("verify").stdout
    invoke("verify", "--head", "0" * 64, expect=1)
    invoke("verify", "--head", "abc", expect=2)
    assert not home.exists()


def test_small_pages_miss_nothing(stocked, solve_id, monkeypatch):
    alter(stocked, f"UPDATE legs SET eca_nm = eca_nm + 1 WHERE solve_id = '{solve_id}'")
    whole = verify()
    monkeypatch.setattr(ledger, "_ENTRIES_A_PAGE", 7)
    monkeypatch.setattr(ledger, "_ROWS_A_READ", 60)
    assert verify() == whole


def test_a_change_to_any_table_of_any_kind_is_named(home):
    """Also kinds that no run here makes, so that a new one cannot be left out."""
    records, changes = [], []
    for kind, tables in RECORD_KINDS.items():
        for table in tables:
            rows = {table.name: [[SAMPLES[column.kind] for column in table.columns[1:]]]}
            records.append(make_record(kind, f"one-{table.name}", rows))
            column = next(c.name for c in reversed(table.columns[1:]) if c.kind in ("text", "number"))
            changes.append(f'UPDATE {table.name} SET "{column}" = 2')
    Warehouse().append(records)
    detail = "its rows no longer have the hash that the ledger holds"
    assert not [fault for fault in verify().faults if fault.detail == detail]
    alter(home, ";".join(changes))
    assert {f.record_id for f in verify().faults if f.detail == detail} == {record.id for record in records}


@pytest.mark.parametrize(
    ("statement", "problem"),
    [
        ("UPDATE solves SET profit_usd = nextafter(profit_usd, 0) WHERE {it}", "changed"),
        ("UPDATE lines SET usd = 'nan' WHERE {it}", "changed"),
        ("DELETE FROM cargo WHERE {it} AND shipment = 0", "changed"),
        ("INSERT INTO lines FROM lines WHERE {it} LIMIT 1", "changed"),
        ("{all_rows}", "removed"),
        ("UPDATE ledger SET chain = digest WHERE record_id = '{id}'", "changed"),
        ("{all_rows}; DELETE FROM ledger WHERE record_id = '{id}'", "removed"),
        ("DELETE FROM ledger WHERE record_id = '{id}'", "added"),
    ],
)
def test_tampering_with_a_solve_names_it(stocked, solve_id, statement, problem):
    it = f"solve_id = '{solve_id}'"
    all_rows = ";".join(f"DELETE FROM {table.name} WHERE {it}" for table in RECORD_KINDS["solve"])
    alter(stocked, statement.format(it=it, id=solve_id, all_rows=all_rows))
    assert f"solve {solve_id}" in (printed := invoke("verify", expect=1).stdout)
    assert any(solve_id in line and f"was {problem}" in line for line in printed.splitlines())


def test_a_row_outside_any_record_is_named(stocked):
    run_id = show("first").run_id
    alter(stocked, f"INSERT INTO events VALUES ('slipped-in', '{run_id}', now(), 'label', 'approved', NULL)")
    assert named(verify()) == {("added", "slipped-in")}


def test_a_changed_input_is_named_with_the_plans_that_rest_on_it(stocked, solve_id):
    ((table_hash,),) = alter(stocked, "SELECT DISTINCT table_hash FROM input_rates")
    alter(stocked, "UPDATE input_rates SET value = value + 1")
    assert {("changed", table_hash), ("mispriced", solve_id)} <= named(verify())


def test_removed_inputs_and_tables_give_no_traceback(stocked):
    alter(stocked, "DELETE FROM input_ports; DELETE FROM runs")
    assert "input_ports" in invoke("verify", expect=1).stdout
    alter(stocked, "DROP TABLE events")
    assert named(verify()) == {("changed", "events")}


def test_a_forged_chain_is_caught_by_repricing_and_by_a_kept_head(stocked, solve_id):
    head = verify().head
    forge(stocked, f"UPDATE solves SET profit_usd = profit_usd + 0.01 WHERE solve_id = '{solve_id}'")
    assert named(verify()) == {("mispriced", solve_id)}
    assert ("removed", head) in named(verify(head=head))


def test_a_forged_plan_that_breaks_a_rule_is_caught(stocked, solve_id):
    forge(stocked, f"UPDATE services SET ships = 1 WHERE solve_id = '{solve_id}'")
    (fault,) = verify().faults
    assert "the round trip takes" in fault.detail
    assert fault.run_id == show("first").run_id


def test_a_completed_run_that_lost_its_answers_is_named(stocked):
    run_id = show("second").run_id
    forge(stocked, f"DELETE FROM choices WHERE run_id = '{run_id}' AND position = 1")
    assert named(verify()) == {("changed", run_id)}


def test_only_a_kept_head_shows_that_the_end_was_cut_off(stocked):
    earlier = verify().head
    annotate("first", note="rejected by the board")
    head = verify(head=earlier[:16]).head
    alter(stocked, f"DELETE FROM events WHERE kind = 'note'; DELETE FROM ledger WHERE chain = '{head}'")
    assert verify(head=earlier).ok
    assert named(verify(head=head)) == {("removed", head)}


def test_the_flow_fails_when_verification_does(stocked, solve_id, prefect_server):
    with prefect_session() as connect:
        connect()
        from lsnd.flows.verify import verify_flow

        assert verify_flow(str(stocked))["head"] == verify().head
        assert verify_flow(str(stocked), since=verify().head)["plans"] == 0
        alter(stocked, f"DELETE FROM lines WHERE solve_id = '{solve_id}'")
        with pytest.raises(WarehouseError, match=solve_id):
            verify_flow(str(stocked))


def test_since_reprices_only_later_plans_and_still_checks_the_rest(stocked, solve_id):
    ((head,),) = alter(stocked, f"SELECT chain FROM ledger WHERE record_id = '{solve_id}'")
    whole, later = verify(), invoke_json("verify", "--since", head[:16])
    assert (later["ok"], later["records"], later["head"]) == (True, whole.records, whole.head)
    assert 0 < later["plans"] == whole.plans - later["earlier_plans"] < whole.plans
    assert verify(since=whole.head).plans == 0
    lost = verify(since="0" * 16)
    assert (named(lost), lost.plans) == ({("removed", "0" * 16)}, whole.plans)
    alter(stocked, f"UPDATE legs SET eca_nm = eca_nm + 1 WHERE solve_id = '{solve_id}'")
    assert named(verify(since=whole.head)) == {("changed", solve_id)}


def test_several_cores_find_what_one_does(stocked, solve_id, monkeypatch):
    forge(stocked, f"UPDATE solves SET profit_usd = profit_usd + 1 WHERE solve_id = '{solve_id}'")
    alone = verify()
    monkeypatch.setattr("lsnd.study.audit.verify._PLANS_A_WORKER", 1)
    monkeypatch.setattr("lsnd.study.audit.verify.all_cores", lambda: 2)
    monkeypatch.setattr("lsnd.study.audit.records.mispricings", None)  # This process may price nothing.
    assert verify() == alone and named(alone) == {("mispriced", solve_id)}
