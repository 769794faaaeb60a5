import json

import pandas as pd
import pytest

from lsnd.errors import InputError
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.names import port_names
from lsnd.inputs.case.plans import read_plan
from lsnd.inputs.tables.sheets import read_table, sheet_from_bytes
from lsnd.schemas.table import Column, Table
from lsnd_core.model.design import Design

SERVICE = {
    "rotation": ["USSEA", "CNSHA"],
    "vessel_class": "Big",
    "ships": 6,
    "speed_eca_kn": 10.323456789012345,
    "speed_open_kn": 11.335,
}
DESIGN = Design((2, 0), 1, 6, 10.323456789012345, 11.335)
PRICES = Table(
    "prices", "", (Column("day", "date", ""), Column("usd", "number", "", at_least=0)), key=("day",)
)


@pytest.fixture(scope="module")
def case(clean):
    return to_case(clean)


@pytest.mark.parametrize("result", [{"services": [SERVICE]}, {"scenarios": [{"services": [SERVICE]}]}])
def test_a_result_is_a_plan(tmp_path, case, result):
    path = tmp_path / "result.txt"
    path.write_text(json.dumps(result), encoding="utf-16")  # as PowerShell redirects it
    assert read_plan(path, case) == read_plan(result, case) == (DESIGN,)


def test_a_table_is_a_plan(tmp_path, case):
    assert read_plan(pd.DataFrame([SERVICE]), case) == (DESIGN,)
    (tmp_path / "plan.csv").write_text("Service;Rotation;Ships\nmine;ussea - cnsha;6\n")
    pd.DataFrame({"rotation": ["USSEA CNSHA"], "ships": [6]}).to_excel(tmp_path / "plan.xlsx")
    for name in ("plan.csv", "plan.xlsx"):
        assert read_plan(tmp_path / name, case) == (Design((2, 0), ships=6),)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"scenarios": [{}, {}]}', "2 scenarios"),
        ('{"services": []}', "no service"),
        ('{"services": "CNSHA"}', 'no list of "services"'),
        ('{\n"services": [', "plan, row 2: this is not valid JSON"),
        ('{"services": ' + "[" * 100_000, "not valid JSON"),
        (
            json.dumps({"services": [SERVICE | {"ships": 2.5}]}),
            "plan, column ships: '2.5' is not a whole number",
        ),
        ('{"services": [], "profit_usd": null}', "no service"),
        ("rotation\nCNSHA USSEE\n", "plan, row 2, column rotation: 'USSEE' is an unknown port"),
    ],
    ids=range(8),
)
def test_bad_plans(tmp_path, case, text, words):
    (tmp_path / "plan").write_text(text)
    with pytest.raises(InputError, match=words):
        read_plan(tmp_path / "plan", case)


def test_any_table_comes_with_its_rows_and_other_headers():
    sheet = sheet_from_bytes(
        b"Prices\n\nDay;USD;usdd\n31.01.2026;426,5;x\n\n01.02.2026;1.002;y\n", "feed", PRICES
    )
    frame = read_table(sheet, PRICES)
    assert frame["usd"].to_dict() == {4: 426.5, 6: 1002}
    assert frame["day"].tolist() == [pd.Timestamp("2026-01-31"), pd.Timestamp("2026-02-01")]
    assert frame.attrs["unknown"] == ("usdd",)
    assert "the column 'usdd' is not read" in str(frame.attrs["warnings"][0])


def test_a_plan_may_use_names_and_hears_of_keys_that_are_not_read(case):
    ports, warnings = port_names([("CNSHA", "Shanghai"), ("KRPUS", None), ("USSEA", "Puget Sound")]), []
    service = {"rotation": "Puget Sound Shanghai", "class": "big", "vessels": 6, "speed": 15, "shipz": 1}
    plan = read_plan({"services": [service | {"cost_usd": 1}]}, case, None, ports, warnings.append)
    assert plan == (Design((2, 0), 1, 6, 15, 15),)
    assert [warning.cause for warning in warnings] == ["the column 'shipz' is not read"]
