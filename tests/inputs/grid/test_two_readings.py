"""A grid's values are read as meant or refused, and what has no effect is named."""

import itertools

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.errors import InputError
from lsnd.inputs.case.read import read_case
from lsnd.inputs.grid.commas import comma_fault
from lsnd.inputs.grid.read import read_grid
from lsnd.inputs.grid.sections import Range
from lsnd.study.scenarios.doubts import doubts
from lsnd.study.scenarios.expand import expand
from lsnd.study.scenarios.study import prepare
from tests.commands import invoke
from tests.inputs.grid.test_grids import CASE, scenarios
from tests.inputs.helpers import write


@pytest.fixture
def saved(tmp_path):
    def save(text, name="grid.yaml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture(params=["yaml", "table", "frame", "set", "vary", "python"])
def value_of(request, saved):
    """One value of an axis, given in each of the ways that there are."""

    def read(axis, text):
        arguments = {
            "yaml": lambda: [saved(f"product:\n  {axis}:\n    - {text}\n")],
            "table": lambda: [saved(f'name,{axis}\nx,"{text}"\n', "grid.csv")],
            "frame": lambda: [pd.DataFrame({axis: [text]})],
            "set": lambda: [None, {axis: text}],
            "vary": lambda: [None, {}, {axis: [text]}],
            "python": lambda: [{"scenarios": {"x": {axis: text}}}],
        }[request.param]()
        (only,) = scenarios(*arguments).values()
        return only[axis]

    return read


def test_percentages_and_changes(value_of):
    meant = {"+15%": 1.15, "-30%": 0.7, "− 7.5 %": 0.925, "100%": 1, "85%": 0.85, "0,9": 0.9}
    assert {text: value_of("demand_factor", text) for text in meant} == meant
    assert value_of("eca_sulphur_share", "0.1%") == 0.001
    assert value_of("eca_count", "all") == 12


def test_what_may_be_a_value_or_a_change_is_refused(value_of):
    for axis, text, cause in [
        ("fuel_factor", "+0.3", "or a change"),
        ("fuel_factor", "15%", "or a rise"),
        ("fuel_factor", "±10%", "two values"),
        ("fuel_factor", "-120%", "out of range"),
        ("carbon_usd_per_t", "+25", "or a change"),
        ("carbon_usd_per_t", "+25%", "or a change"),
        ("open_sea_sulphur_share", "+1%", "or a change"),
        ("eca_fuel_usd_per_t", "1,350", "may mean 1350 or 1.35"),
    ]:
        with pytest.raises(InputError, match=cause):
            value_of(axis, text)


def test_a_range_of_percentages(saved):
    grid = saved("product:\n  fuel_factor: {from: -10%, to: +10%, step: 10%}\n")
    assert [one["fuel_factor"] for one in scenarios(grid).values()] == [0.9, 1, 1.1]


@pytest.mark.parametrize(
    "line",
    [
        "eca_fuel_usd_per_t: [850, 1,150]",
        "eca_fuel_usd_per_t: [850,1,150]",
        "eca_fuel_usd_per_t: [1,050]",
        "eca_fuel_usd_per_t: [1,150]",
        "carbon_usd_per_t: [50,4,75,6]",
        "demand_factor: [0,9, 1,1]",
        "demand_factor: [0,9,1,1]",
        "demand_factor: [0,9]",
        "demand_factor: 1,1",
        "demand_factor: {from: 0,9, to: 1,1, count: 2}",
    ],
)
def test_a_comma_that_may_be_part_of_a_number_is_named(saved, line):
    with pytest.raises(InputError, match=r"row 2: .*the comma"):
        scenarios(saved(f"product:\n  {line}\n"))


def test_commas_on_the_command_line():
    said = invoke("run", "transpacific", "--vary", "Fuel-Factor=0,7,1,3", expect=2).stderr
    assert "--vary: fuel_factor: the comma in '0,7'" in said
    lists = {"carbon_usd_per_t": "50,0,100", "fuel_factor": "1,0.8,1.2", "max_ships": "9,8,10"}
    assert not any(itertools.starmap(comma_fault, lists.items()))


@settings(max_examples=50)
@given(st.lists(st.integers(10, 3000), min_size=1, max_size=6, unique=True), st.sampled_from([",", ", "]))
def test_rising_prices_are_a_list_unless_thousands_are_marked(prices, comma):
    plain, marked = (comma.join(format(usd, form) for usd in sorted(prices)) for form in ("", ","))
    assert not comma_fault("eca_fuel_usd_per_t", plain)
    assert bool(comma_fault("eca_fuel_usd_per_t", marked)) == (plain != marked)


@pytest.mark.parametrize(
    "arguments",
    [
        ({"scenarios": {"x": {"eca_ports": None}}},),
        ({"product": {"eca_ports": None}},),
        ({"product": {"fuel_factor": [1, None]}},),
        ({"base": {"max_ships": float("nan")}},),
        ({"table": None},),
        (None, {"eca_ports": " "}),
        (None, {}, {"eca_ports": ["USSEA", ""]}),
    ],
)
def test_a_blank_is_no_value(arguments):
    with pytest.raises(InputError, match=r"\w+: it has no value"):
        scenarios(*arguments)


def test_no_ecas_can_be_asked_for():
    assert scenarios({"scenarios": {"a": {"eca_ports": []}, "b": {"eca_ports": "none"}}}) == {
        name: {"eca_ports": []} for name in "ab"
    }


@pytest.mark.parametrize("other", ["Demand-Factor", "demand factor", "demandFactor", " DEMAND_FACTOR"])
def test_an_axis_given_twice(other):
    twice = {"demand_factor": 1.1, other: 1.2}
    for arguments in ([{"one_at_a_time": twice}], [{"base": twice}], [None, twice], [None, {}, twice]):
        with pytest.raises(InputError, match="demand_factor: it is given twice"):
            scenarios(*arguments)
    with pytest.raises(InputError, match="two columns"):
        scenarios(pd.DataFrame([twice]))


def test_remarks_are_named_once_and_misspelt_axes_refused(saved):
    table = saved("No,name,demand_factor,Why\n1,slump,0.7,asked for on 3 May\n2,boom,1.3,\n", "grid.csv")
    study = prepare("transpacific", table)
    assert dict(study.scenarios) == {"slump": {"demand_factor": 0.7}, "boom": {"demand_factor": 1.3}}
    (warning,) = (found for found in study.tables.warnings if found.file == "grid.csv")
    assert "not read: 'No', 'Why'" in warning.cause
    study = prepare("transpacific", saved("title: Budget\nscenarios:\n  notes: {buffer_h: 6, note: tight}\n"))
    assert dict(study.scenarios) == {"notes": {"buffer_h": 6}}
    assert "not read: 'title', 'note'" in study.tables.warnings[-1].cause
    for header, cell in (
        ("demnd_factor", "1.1"),
        ("bunkers", "+10%"),
        ("methd", "one-speed"),
        ("ECA", "none"),
    ):
        with pytest.raises(InputError, match=f"'{header}' is not a known column"):
            scenarios(saved(f"name,{header}\nx,{cell}\n", "grid.csv"))


def test_a_grid_is_counted_before_any_range_is_listed(monkeypatch):
    monkeypatch.setattr(Range, "values", lambda _: pytest.fail("a range was listed"))
    names = ("buffer_h", "pilotage_h", "call_h", "fuel_factor", "demand_factor", "freight_factor")
    axes = {name: {"from": 0, "to": 1, "count": 999_999} for name in names}
    for section in ({"product": axes}, {"one_at_a_time": axes}, {"sample": {"count": 2, "axes": axes}}):
        with pytest.raises(InputError, match="over the limit"):
            scenarios(section)
    with pytest.raises(InputError, match="over the limit"):
        scenarios(None, vary={"buffer_h": range(10**12)})


def idle(case, **axes):
    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return [found.cause.split()[0] for found in doubts(case, grid) if "changes nothing" in found.cause]


def test_an_axis_that_can_change_nothing(tmp_path):
    ports = "port,eca_nm,load_usd_per_teu,discharge_usd_per_teu\nCNSHA,0,80,\nKRPUS,0,90,70\nUSSEA,0,95,60\n"
    tables = read_case(write(tmp_path / "case", ports=ports))
    study = prepare(tables, vary={"load_usd_per_teu": [50, 150], "discharge_usd_per_teu": [50, 150]})
    (warning,) = (found for found in study.tables.warnings if "changes nothing" in found.cause)
    assert warning.cause.startswith("load_usd_per_teu")
    two = [20, 40]
    for axis in ("new_eca_nm", "transit_factor", "min_connection_h"):
        assert idle(study.case, **{axis: two}, fuel_factor=[1, 2]) == [axis]
    assert idle(study.case, method=["lsnd", "eca-lsnd"]) == ["method"]
    assert idle(study.case, load_usd_per_teu=[75]) == ["load_usd_per_teu"]
    own = {"open_sea_co2_t_per_t_fuel": [3], "eca_co2_t_per_t_fuel": [3.2]}
    assert idle(study.case, co2_t_per_t_fuel=[2, 3], **own) == ["co2_t_per_t_fuel"]
    assert idle(study.case, new_eca_nm=two, eca_count=[0, 2], method=["lsnd", "eca-lsnd"]) == []
    assert idle(study.case, transit_factor=[1, 2], max_transit_days=two, max_ships=two) == []
    assert idle(study.case, fuel_factor=[1], method=["lsnd"]) == []


def test_the_papers_study_raises_no_doubt_and_a_slipped_unit_does():
    assert not list(doubts(CASE, [scenario.settings for scenario in prepare().scenarios]))
    factor, price = doubts(CASE, [{"fuel_factor": 120}, {"eca_fuel_usd_per_t": 1.2}])
    assert "write 120%" in factor.remedy and "about 700 USD/t is usual" in price.cause


def test_a_workbooks_percentages_are_read_as_they_are_shown(tmp_path):
    def saved_with(value, number_format):
        book = openpyxl.Workbook()
        book.active.append(["fuel_factor"])
        book.active.append([value])
        book.active["A2"].number_format = number_format
        book.save(tmp_path / "grid.xlsx")
        return list(scenarios(tmp_path / "grid.xlsx"))

    assert saved_with(0.6, "+0%;-0%") == ["fuel_factor=1.6"]
    assert saved_with(-0.3, "0%") == saved_with(0.7, "0.0%") == ["fuel_factor=0.7"]
    with pytest.raises(InputError, match="'20%' may be a factor"):  # What typing +20% leaves in a cell.
        saved_with(0.2, "0%")


def test_another_currency_converts_at_the_cases_rate(saved):
    for grid in (
        saved("base: {carbon_usd_per_t: €80}"),
        saved("product:\n  carbon_usd_per_t: {from: 80 EUR, to: 80 EUR, step: 1}", "range.yaml"),
        saved("name,Carbon (EUR/t)\nx,80\n", "grid.csv"),
        saved("name,carbon_usd_per_t,currency\nx,80,EUR\n", "column.csv"),
    ):
        (only,) = expand(read_grid(grid, {}, {}, CASE, rates={"EUR": 1.25}), CASE)
        assert only.settings == {"carbon_usd_per_t": 100}
        with pytest.raises(InputError, match="usd_per_eur"):
            scenarios(grid)
