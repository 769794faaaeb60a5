"""A column reaches the core by its name alone."""

from collections import namedtuple
from dataclasses import make_dataclass, replace

import pytest

from lsnd.inputs.case import convert
from lsnd.inputs.case.read import read_case
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column
from tests.inputs.helpers import CLEAN, write

LEVY = Column("levy_usd", "number", "A made-up charge.", "USD", required=False, blank=0.0)


def test_new_columns_need_only_a_schema_line_and_a_field(clean, monkeypatch):
    for name in ("ports", "vessels", "demand"):
        table = CASE_TABLES[name]
        monkeypatch.setitem(CASE_TABLES, name, replace(table, columns=(*table.columns, LEVY)))
    for name in ("Terminals", "Lots"):
        monkeypatch.setattr(convert, name, namedtuple(name, [*getattr(convert, name)._fields, "levy_usd"]))
    vessel = make_dataclass("Vessel", [("levy_usd", float, 0.0)], bases=(convert.Vessel,), frozen=True)
    monkeypatch.setattr(convert, "Vessel", vessel)
    assert convert.to_case(clean).terminals is None  # as for a case stored before the column existed
    case = convert.to_case(
        clean
        | {
            "ports": clean["ports"].assign(levy_usd=[1.0, None, 3.0]),
            "vessels": clean["vessels"].assign(levy_usd=[7.0, None]),
            "demand": clean["demand"].assign(levy_usd=[None, 2.0, 3.0, 4.0]),
        }
    )
    assert case.terminals.levy_usd.tolist() == [1, 0, 3]
    assert {vessel.name: vessel.levy_usd for vessel in case.vessels} == {"Big": 7, "Small": 0}
    assert case.lots.levy_usd.tolist() == [0, 2, 3, 4]


@pytest.mark.parametrize(("kind", "typed", "value"), [("number", "2.5", 2.5), ("boolean", "yes", True)])
def test_so_does_a_new_parameter(kind, typed, value, tmp_path, monkeypatch):
    monkeypatch.setitem(PARAMETER_ROWS, "levy", Column("levy", kind, "A made-up charge.", required=False))
    given = make_dataclass("Parameters", [("levy", object, None)], bases=(convert.Parameters,), frozen=True)
    monkeypatch.setattr(convert, "Parameters", given)
    case = read_case(write(tmp_path, parameters=f"{CLEAN['parameters']}levy,{typed}\n"))
    levy = convert.to_case(case.tables).parameters.levy
    assert (levy, type(levy)) == (value, type(value))
