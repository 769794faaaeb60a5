"""The pandera schemas that users run on their own DataFrames, and parameters that are words."""

import io

import pandas as pd
import pandera.pandas as pa
import pytest

from lsnd.inputs.case.parameter_values import parameter_values
from lsnd.schemas.checks import case_schema
from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column
from tests.inputs.helpers import CLEAN, checked, edited

PAIRS = "origin,destination,value"


def frame(text):
    return pd.read_csv(io.StringIO(text))


def test_good_tables_pass_as_pandas_reads_them_and_as_lsnd_returns_them(clean):
    for name, table in clean.items():
        assert len(case_schema(name, clean).validate(table)) == len(table)
    for name in ("ports", "vessels", "rates", "parameters", "services"):
        assert list(case_schema(name, clean).validate(frame(CLEAN[name])).columns.sort_values()) == sorted(
            clean[name]
        )


@pytest.mark.parametrize(
    ("name", "text", "check"),
    [
        ("rates", f"{PAIRS}\nCNSHA,KRPUS,1\nCNSHA,KRPUS,2", "one row for each origin, destination, lot"),
        ("rates", f"{PAIRS}\nCNSHA,NLRTM,1", "destination is in ports"),
        ("rates", f"{PAIRS}\nCNSHA,KRPUS,-1", "greater_than_or_equal_to(0)"),
        ("demand", f"{PAIRS}\nKRPUS,CNSHA,1", "demand has a rate"),
        ("distances", f"{PAIRS}\nKRPUS,CNSHA,1", "every two ports have a distance"),
        ("eca_distances", f"{PAIRS},passage\nKRPUS,CNSHA,1,north", "passage is in distances"),
        (
            "vessels",
            edited("vessels", "18,11,25", "18,26,25")["vessels"],
            "min_speed_kn is at most max_speed_kn",
        ),
        ("services", "service,rotation\na,CNSHA NLRTM", "each call of rotation is in ports"),
        ("services", "service,rotation,vessel_class\na,CNSHA KRPUS,Huge", "vessel_class is in vessels"),
        ("parameters", CLEAN["parameters"] + "max_ships,0", "each parameter is within its limits"),
        ("parameters", CLEAN["parameters"] + "colour,1", "name is a parameter"),
    ],
    ids=range(11),
)
def test_each_fault_fails_its_own_check(clean, name, text, check):
    with pytest.raises(pa.errors.SchemaErrors) as failure:
        case_schema(name, clean).validate(frame(text), lazy=True)
    assert set(failure.value.failure_cases["check"]) == {check}


def test_a_parameter_may_be_a_word(tmp_path, monkeypatch):
    monkeypatch.setitem(
        PARAMETER_ROWS, "hull", Column("hull", "text", "", required=False, choices=("ice", "plain"))
    )
    read = checked(tmp_path, "parameters", CLEAN["parameters"] + "hull,Ice\n")
    assert parameter_values(read.frame)["hull"] == "ice"
    again = checked(tmp_path, "parameters", read.frame.to_csv(index=False))
    assert parameter_values(again.frame) == parameter_values(read.frame)
    (error,) = checked(tmp_path, "parameters", CLEAN["parameters"] + "hull,plane\n").errors
    assert str(error).endswith("for hull, 'plane' is not a choice. Did you mean plain? Correct the spelling.")
