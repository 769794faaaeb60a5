"""A grid over cells, from solving through reuse and analysis to the audit and the export."""

import shlex

import pandas as pd
import pytest

import lsnd
from lsnd.reports.export.inputs import export_inputs
from lsnd.reports.export.tables import exported_tables
from lsnd.study.scenarios.study import prepare
from tests.inputs.helpers import edited, write
from tests.study.analysis.runs import make_run

BIG = """vessels.O'Neil "20.1".available"""
GRID = {
    "base": {"max_ships": "none"},
    "one_at_a_time": {BIG: [1, "none"], "demand.*.value": [800], "rates.CNSHA-*.value_factor": [0.5, 2]},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("case"), **edited("vessels", "Big", '"O\'Neil ""20.1"""'))


@pytest.fixture(scope="module")
def run(folder, tmp_path_factory):
    return make_run(tmp_path_factory.mktemp("home"), folder, GRID)


def test_the_analysis_has_a_line_along_each_axis(run):
    curves = lsnd.analyse(run.run_id, home=run.warehouse.home).axis_curves
    assert curves.groupby("axis")["label"].agg(list).to_dict() == {
        BIG: ["1", "12", "unset"],
        "demand.*.value": ["800", "as given"],
        "rates.CNSHA-*.value_factor": ["0.5", "1", "2"],
    }
    assert curves["position"].notna().all()
    assert curves[curves["axis"].str.startswith("rates")]["profit_usd"].diff().min() > 0


def test_another_spelling_is_reused_and_another_value_is_not(run, folder):
    vary = {"Rates.cnsha-*.rate_factor": ["50%", 0.6]}
    again = make_run(run.warehouse.home, folder, vary=vary, settings={BIG: 12})
    solved = run.warehouse.rows("SELECT settings FROM solves WHERE run_id = ?", [again.run_id])
    assert {row["settings"] for row in solved} == {'{"rates.CNSHA-*.value_factor": 0.6}'}
    assert lsnd.verify(home=run.warehouse.home).ok


def test_the_export_has_a_column_for_each_axis_and_its_inputs_give_the_same_scenarios(run, folder, tmp_path):
    comparison = next(table for table in exported_tables(run) if table.name == "comparison")
    assert pd.concat(comparison.frames())[BIG].tolist()[:2] == [12, 1]
    _, command = export_inputs(run, tmp_path / "again")
    _, _, case, _, grid, *_ = shlex.split(command)
    assert prepare(case, grid).scenarios == prepare(folder, GRID).scenarios


def test_a_contract_above_its_demand_is_not_cut_in_silence(folder):
    def warnings(**settings):
        study = prepare(folder, settings=settings, vary={"demand.CNSHA-USSEA.min_teu": [10, 2000]})
        return " ".join(map(str, study.tables.warnings))

    assert "is 2,000 TEU, and is cut to the 1,860 that a lot offers" in warnings()
    assert "is cut" not in warnings(demand_factor=2)
