"""lsnd init and lsnd check, and the cases that are written."""

import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.api.cases import check, init
from lsnd.cli import app
from lsnd.errors import InputError
from lsnd.inputs import limits
from lsnd.inputs.case.read import read_case
from lsnd.inputs.templates.reference import markdown
from lsnd.inputs.templates.write import write_case
from lsnd_core.model.constants import MAX_NETWORK_PORTS
from tests.inputs.helpers import assert_same, edited, write

DOCS = Path(__file__).parents[3] / "docs"
PLACED = "port,eca_nm,lat,lon\nCNSHA,0,31.23,121.49\nKRPUS,0,35.1,129.04\nUSSEA,0,47.58,-122.35\n"
FORMS = pytest.mark.parametrize("name", ["case", "case.xlsx"])


def lsnd(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


@FORMS
def test_the_template_is_the_bundled_case(tmp_path, name):
    assert_same(check(init(tmp_path / "new" / name)).tables, read_case("transpacific").tables)


@FORMS
@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(
    names=st.lists(st.text("=+-@'\",;|<[ aé港1", min_size=1).filter(str.strip), min_size=3, max_size=3),
    numbers=st.lists(st.floats(1e-9, 1e9) | st.sampled_from([1.234, 0.1 + 0.2]), min_size=6, max_size=6),
)
def test_what_is_written_reads_back_exactly(tmp_path_factory, clean, name, names, numbers):
    changed = {
        "ports": clean["ports"].assign(name=names, must_call=[True, False, False]),
        "distances": clean["distances"].assign(value=numbers, estimated=[True] * 3 + [False] * 3),
        "demand": clean["demand"].assign(target_transit_days=[numbers[0], None, None, 20]),
        "rates": clean["rates"].assign(value=numbers[:4]),
    }
    tables = read_case(clean | changed).tables
    assert_same(read_case(write_case(tables, tmp_path_factory.mktemp("out") / name)).tables, tables)


def test_names_never_become_formulas(tmp_path, clean):
    tables = read_case(clean | {"ports": clean["ports"].assign(name=["=cmd()", "@SUM(1)", "'=x"])}).tables
    assert ",'=cmd()," in (write_case(tables, tmp_path / "case") / "ports.csv").read_text()
    sheet = openpyxl.load_workbook(write_case(tables, tmp_path / "case.xlsx"))["ports"]
    assert (sheet["C2"].value, sheet["C2"].data_type) == ("=cmd()", "s")
    assert "in nm" in sheet["B1"].comment.text
    for name in ("case", "case.xlsx"):
        assert_same(read_case(tmp_path / name).tables, tables)


@pytest.mark.parametrize(
    ("present", "destination"), [("Ports.csv", ""), ("columns.md", ""), ("a.xlsx", "a.xlsx"), ("a", "a/b")]
)
def test_nothing_is_overwritten_or_left_behind(tmp_path, clean, present, destination):
    (tmp_path / present).write_text("mine")
    with pytest.raises(InputError):
        write_case(clean, tmp_path / destination)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {present: "mine"}


def test_only_missing_distances_are_estimated_and_they_stay_marked(tmp_path):
    draft = write(tmp_path / "draft", ports=PLACED, distances="origin,destination,value\nCNSHA,KRPUS,494\n")
    case = check(init(tmp_path / "case.xlsx", source=draft, estimate_distances=True))
    legs = case.tables["distances"].set_index(["origin", "destination"])
    assert legs.loc[("KRPUS", "CNSHA"), ["value", "estimated"]].tolist() == [494, False]
    assert legs.loc[("USSEA", "CNSHA"), ["value", "estimated"]].tolist() == [
        pytest.approx(5105, rel=0.03),
        True,
    ]
    assert [warning.cause for warning in case.warnings] == [
        "the distances of 2 of 3 port pairs are estimates"
    ]


def test_a_table_of_ports_is_enough_to_start(tmp_path):
    (tmp_path / "mine.csv").write_text(PLACED)
    result = lsnd(
        "init", tmp_path / "case", "--from", tmp_path / "mine.csv", "--estimate-distances", "--json"
    )
    rows = json.loads(result.stdout)["rows"]
    assert (rows["distances"], rows["vessels"], rows["demand"]) == (6, 10, 0)


def test_estimates_need_the_coordinates_of_unknown_ports(tmp_path):
    (tmp_path / "mine.csv").write_text("port\nCNSHA\nQuay9\n")
    options = ("--from", tmp_path / "mine.csv", "--estimate-distances")
    result = lsnd("init", tmp_path / "case", *options)
    assert (result.exit_code, "give its latitude and longitude" in result.stderr) == (2, True)
    assert not (tmp_path / "case").exists()


def test_check(tmp_path):
    good = lsnd("check", "transpacific")
    assert good.stdout.startswith("transpacific is ready to solve, with 2 warnings: 12 ports")
    assert "CNYTN to HKHKG" in good.stderr
    bad = lsnd("check", write(tmp_path, **edited("demand", "929", "-929")), "--json")
    (problem,) = json.loads(bad.stdout)["problems"]
    assert (bad.exit_code, problem["file"], problem["row"], problem["column"]) == (
        2,
        "demand.csv",
        3,
        "USSEA",
    )


def test_the_column_reference_is_current():
    stale = "Run: python -m lsnd.inputs.templates.reference > docs/tables.md"
    assert (DOCS / "tables.md").read_text(encoding="utf-8") == markdown(), stale


def test_the_manual_states_every_limit():
    page = (DOCS / "files.md").read_text(encoding="utf-8")
    stated = {name: value for name, value in vars(limits).items() if name.startswith("MAX_")}
    for name, value in (stated | {"MAX_PORTS": MAX_NETWORK_PORTS}).items():
        assert (f"| {value // limits.MB} MB |" if name.endswith("BYTES") else f"| {value:,.0f} |") in page, (
            name
        )
