"""A warehouse or a case that the release stored opens whole, and keeps its figures."""

import pytest

import lsnd
from tests.commands import invoke
from tests.release.surface import FIXTURES, unpack

# By fixture: the head of its ledger, its number of plans, and the base's profit by the run's label.
RELEASED = {
    "format-1": (
        "2e3bda041bb1fac1",
        48,
        {"solved": 11_496_082.69, "evaluated": 3_161_488.16, "network": 2_483_936.84, "grid": 11_496_082.69},
    ),
    "format-1-canals": (
        "d31d1d2a07f40dae",
        8,
        {"toy": 320_178.50, "canal": 215_401.80, "design-speed": 1_043_575.91, "2026-01-12": 317_148.48},
    ),
    "format-2": (
        "54867fe0f542eaff",
        50,
        {"solved": 11_496_082.69, "network": 2_462_886.47, "regulated": 9_229_024.56, "timed": 1_956_287.90},
    ),
}


@pytest.mark.parametrize("fixture", RELEASED)
def test_it_verifies_and_keeps_its_head_and_profits(fixture, home):
    head, plans, profits = RELEASED[fixture]
    unpack(fixture, home)
    found = lsnd.verify(head=head)
    assert (found.faults, found.plans) == ([], plans)
    assert {label: round(lsnd.show(label).result()["profit_usd"], 2) for label in profits} == profits


def test_it_has_room_for_parameters_that_are_words(home):
    unpack("format-1", home)
    query = (
        "SELECT is_nullable FROM duckdb_columns() WHERE table_name = 'input_parameters' AND column_name = ?"
    )
    assert [lsnd.sql(query.replace("?", f"'{name}'")).iloc[0, 0] for name in ("value", "text")] == [
        True,
        True,
    ]


def test_it_keeps_notes_grids_locks_and_advice(home):
    unpack("format-1", home)
    assert lsnd.show("solved").info["note"] == "青岛 and São Paulo"
    assert lsnd.show("infeasible").result()["status"] == "infeasible"
    assert len(list(lsnd.show("grid").results())) == len(lsnd.show("grid").comparison) == 42
    assert sum(service["locked"] for service in lsnd.show("network").result()["services"]) == 1
    assert list(lsnd.sql("SELECT advice FROM decisions ORDER BY price_date")["advice"]) == ["first", "switch"]


@pytest.mark.parametrize(
    ("fixture", "before", "after"),
    [
        ("format-1", "evaluated", "solved"),
        ("format-1", "solved", "grid"),
        ("format-1", "solved", "network"),
        ("format-1-canals", "canal", "2026-01-12"),
        ("format-2", "timed", "regulated"),
    ],
)
def test_its_runs_show_diff_report_and_export(fixture, before, after, home, tmp_path):
    unpack(fixture, home)
    profits = RELEASED[fixture][2]
    assert f"{profits[after]:,.0f}" in invoke("show", after, "--all").stdout
    change_usd = lsnd.diff(before, after).base.profit.change_usd
    assert change_usd == pytest.approx(profits[after] - profits[before], abs=0.02)
    assert lsnd.show(after).run_id[:8] in lsnd.report(after, out=tmp_path / "page.html").read_text("utf-8")
    written = lsnd.export(after, tmp_path / "results", format="csv", inputs=tmp_path / "case")
    assert written.files
    assert not lsnd.check(tmp_path / "case").tables["demand"].empty


@pytest.mark.parametrize(
    ("fixture", "label"),
    [
        ("format-1", "solved"),
        ("format-1", "network"),
        ("format-1", "grid"),
        ("format-1-canals", "2026-01-12"),
    ],
)
def test_its_searches_replay_without_a_mispriced_plan(fixture, label, home):
    """A later search may end elsewhere."""
    unpack(fixture, home)
    replayed = lsnd.replay(label)
    assert replayed.scenarios
    assert replayed.counts["mispriced"] == 0


@pytest.mark.parametrize(("fixture", "label"), [("format-1", "evaluated"), ("format-1-canals", "canal")])
def test_its_evaluations_come_to_the_same_profit_again(fixture, label, home):
    unpack(fixture, home)
    (solve,) = lsnd.replay(label).scenarios[0].solves
    assert solve.profit_usd == pytest.approx(RELEASED[fixture][2][label], abs=0.01)


def test_a_case_that_it_wrote_has_the_same_profit():
    case = FIXTURES / "feeder.xlsx"
    services = lsnd.check(case).tables["services"]
    today = lsnd.evaluate(case, services, settings={"passage_rule": "shortest"}).result()
    assert today["profit_usd"] == pytest.approx(1_055_656.01, abs=0.01)
    # By default it now goes round Skagen where that saves more in tolls than it costs in fuel.
    assert lsnd.evaluate(case, services).result()["profit_usd"] == pytest.approx(1_063_577.84, abs=0.01)
