"""Results are validated before they are stored."""

import json

import pytest

import lsnd
from lsnd.schemas.warehouse import RECORD_KINDS
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving.batches import solve_batch
from lsnd.study.solving.recording import Recording, record_here
from lsnd.study.solving.request import Stage
from lsnd.study.solving.schedule import Schedule
from lsnd.study.solving.validation import validate_results
from lsnd.warehouse.store import Warehouse

TABLES = {table.name: table for table in RECORD_KINDS["solve"]}


@pytest.fixture(scope="module")
def study():
    return prepare("transpacific", options=Options(budget=300))


@pytest.fixture(scope="module")
def record(study):
    (batch,) = Schedule(study, {}).batches(Stage.COLD, "run")
    return solve_batch(batch).records[0]


def spoilt(record, table, column, value):
    rows = json.loads(record.tables[table])
    rows[0][TABLES[table].names.index(column) - 1] = value
    return record._replace(tables=record.tables | {table: json.dumps(rows)})


@pytest.mark.parametrize(
    ("table", "column", "value", "rule"),
    [
        ("solves", "status", "failed", "whether there is a plan"),
        ("services", "ships", 0, "has a ship"),
        ("legs", "open_fuel_t", -1.0, "negative"),
        ("legs", "port", None, "blank"),
        ("lines", "usd", 7.0, "sum to the profit"),
        ("cargo", "teu", 1e6, "sums to the TEU"),
    ],
)
def test_each_rule(record, table, column, value, rule):
    validate_results([record])
    with pytest.raises(lsnd.LsndError, match=rule):
        validate_results([record._replace(id="sound"), spoilt(record, table, column, value)])


def test_a_spoilt_result_is_not_stored(study):
    def spoil(batch):
        solved = solve_batch(batch)
        solved.records[0] = spoilt(solved.records[0], "lines", "usd", 7.0)
        return solved

    with pytest.raises(lsnd.LsndError, match="not stored"):
        record_here(Recording(Warehouse(), study, "run"), solve=spoil)
    assert (len(lsnd.sql("FROM solves")), lsnd.runs()["status"].tolist()) == (0, ["failed"])
