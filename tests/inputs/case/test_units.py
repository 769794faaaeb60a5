"""A unit or a currency holds wherever it is stated."""

import csv

import openpyxl
import pytest

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.parameter_values import exchange_rates, parameter_values
from lsnd.inputs.case.read import read_case, read_tables, validate_table
from lsnd.inputs.templates.write import write_case
from tests.inputs.helpers import CLEAN, VESSEL_HEADER, assert_same, checked, write

RATED = CLEAN["parameters"] + "usd_per_eur,1.25\nUSD per NOK,0.1\nusd_per_sgd,0.75\n"
PAIR = "CNSHA,USSEA"


def long(header, cells, above="", below=""):
    return f"{above}origin,destination,{header}\n{PAIR},{cells}\n{below}"


VALUES = [
    ("rates", long("Rate (EUR/FEU)", 800), 500),
    ("rates", long("rate_eur_per_teu", 800), 1000),
    ("rates", long("Rate €", 800), 1000),
    ("rates", long("NOK per 40'", 8000), 400),
    ("rates", long("40HC rate", 800), 400),
    ("rates", long("value", "€800"), 1000),
    ("rates", long("value", "800 eur/feu"), 500),
    ("rates", long("value", "kr 800"), 80),
    ("rates", long("Rate (SGD)", "$800"), 600),
    ("rates", long("Rate (EUR/FEU)", "USD 800"), 400),
    ("rates", long("value,Currency,Unit", "800,EUR,FFE"), 500),
    ("rates", long("value,Rate currency", "800,", "All in euros\n"), 1000),
    ("rates", long("value", 800, below="All rates in EUR per FEU\n"), 500),
    ("rates", long("value", 800, below="# per FEU\n"), 400),
    ("rates", long("value\n,,€/40ft", 800), 500),
    ("rates", long("rate_usd_per_teu", 800, "Converted from EUR\n"), 800),
    ("rates", "Rate (EUR/FEU),KRPUS,USSEA\nCNSHA,,800\n", 500),
    ("rates", "O/D,KRPUS,USSEA,ccy\nCNSHA,,800,EUR\n", 1000),
    ("rates", "origin,KRPUS,USSEA\n,USD,EUR\nCNSHA,,800\n", 1000),
    ("rates", "origin,KRPUS,USSEA\nCNSHA,,EUR 800\nper 40' container\n", 500),
    ("demand", long("FEU", 30), 60),
    ("demand", long("Daily demand", 30), 210),
    ("demand", long("Demand ('000 TEU)", 1.5), 1500),
    ("demand", long("value", "30 FEU"), 60),
    ("demand", long("value,currency", "30,EUR"), 30),
    ("demand", long("value", 30, "Forecast for year 2027 in TEU (1 FEU = 2 TEU)\n"), 30),
    ("distances", long("value", 926, "Sea distances (km)\n"), 500),
    ("distances", long("distance_km", 926), 500),
    ("distances", long("Distance (nautical miles)", 926), 926),
    ("distances", "origin,KRPUS,USSEA,(km)\nCNSHA,,926,\n", 500),
    ("distances", "km,KRPUS,USSEA\nCNSHA,,926\n", 500),
]


@pytest.mark.parametrize(("table", "text", "value"), VALUES, ids=range(len(VALUES)))
def test_a_stated_unit_converts(tmp_path, table, text, value):
    read = checked(tmp_path, table, text, parameters=RATED)
    assert (read.errors, read.frame["value"].tolist()) == ((), [value])


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        ("rates", long("Rate (GBP)", "5\nCNSHA,KRPUS,6"), "Add a row usd_per_gbp"),
        ("rates", long("value,currency", "5,chf"), "the money is in CHF"),
        ("rates", long("value", "¥5"), "may be CNY or JPY"),
        ("rates", long("value", "₦5"), "three-letter code"),
        ("rates", long("value", 5, "Rates in EUR or NOK\n"), "both EUR and NOK"),
        ("rates", long("Rate (USD per container)", 5), "containers"),
        ("demand", long("Annual demand", 5), "years"),
        ("demand", long("value,unit", "5,tonnes"), "Give the values in TEU/week"),
        ("parameters", RATED + "carbon_gbp_per_t,60\n", "Add a row usd_per_gbp"),
        ("parameters", RATED + "eur_per_usd,0.9\n", "write it as usd_per_eur is"),
        ("parameters", RATED + "usd_per_gbp,0\n", "Make it above 0"),
    ],
    ids=range(11),
)
def test_what_cannot_be_converted_is_one_error(tmp_path, table, text, words):
    (error,) = checked(tmp_path, table, text, **{} if table == "parameters" else {"parameters": RATED}).errors
    assert words in str(error)


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        ("distances", long("value", 926, "In kilometres\n"), "taken to be in km"),
        ("vessels", "Costs in EUR\n" + CLEAN["vessels"], "EUR is mentioned here"),
        ("demand", long("value,unit", "5,pallets"), "the unit 'pallets' is not one"),
        ("demand", long("value,Equipment", "5,40HC"), "If it is unit, rename it"),
    ],
    ids=range(4),
)
def test_a_unit_in_doubt_is_named(tmp_path, table, text, words):
    (warning,) = checked(tmp_path, table, text).warnings
    assert words in str(warning)


def test_each_column_of_a_wide_table_has_its_own_unit(tmp_path):
    header = VESSEL_HEADER.replace("capacity_teu", "Capacity (FFE)").replace("max_speed_kn", "Max speed km/h")
    header = header.replace("charter_usd", "charter_eur").replace("available", "Draught (ft),Quantity")
    read = checked(
        tmp_path, "vessels", header + "A,900,50,4,18,11,46.3,8000,NOK 500,40,3\n", parameters=RATED
    )
    columns = ["capacity_teu", "max_speed_kn", "charter_usd_per_day", "call_fee_usd", "draft_m", "available"]
    assert read.frame[columns].to_numpy().tolist() == [[1800, 25, 10_000, 50, 12.192, 3]]


def test_parameters_in_other_units(tmp_path):
    text = (
        "name,value,unit\nopen_sea_fuel_usd_per_t,400,EUR/mt\neca_fuel_eur_per_t,600,\ncarbon_usd_per_t,€80,\n"
        'load_usd_per_teu,100,per FEU\nbuffer_h,1,day\nmax_ships,9,ships\nusd_per_eur,"1,250",\n'
    )
    read = checked(tmp_path, "parameters", text)
    assert list(parameter_values(read.frame).values()) == [500, 750, 100, 50, 24, 9, 1.25]
    assert read.warnings == ()


def test_a_file_name_states_a_unit(tmp_path):
    write(tmp_path, distances=None, distances_km=long("value", 926))
    assert validate_table(read_tables(tmp_path), "distances").frame["value"].tolist() == [500]
    write(tmp_path / "euros", rates=None, parameters=RATED, **{"Rates (€)": long("value", 800)})
    assert validate_table(read_tables(tmp_path / "euros"), "rates").frame["value"].tolist() == [1000]


def test_a_row_of_units_is_no_note(tmp_path):
    assert checked(tmp_path, "rates", long("value\n,,EUR", 800), parameters=RATED).warnings == ()


@pytest.mark.parametrize(
    ("code", "rate"),
    [
        ('#,##0.00 "€"', 1000),
        ("[$€-407]#,##0;[Red]\\-#,##0", 1000),
        ("#,##0\\ [$NOK]", 80),
        ('_-* #,##0\\ "kr"_-', 80),
        ('0 "USD/FEU"', 400),
        ('"$"#,##0_);("$"#,##0)', 800),
        ("[$-409]0.00E+00", 800),
    ],
)
def test_a_number_format_states_a_unit(tmp_path, code, rate):
    book = openpyxl.Workbook()
    for row in csv.reader(long("value", "").splitlines()):
        book.active.append(row)
    book.active["C2"], book.active["C2"].number_format = 800, code
    book.save(write(tmp_path, rates=None, parameters=RATED) / "rates.xlsx")
    assert validate_table(read_tables(tmp_path), "rates").frame["value"].tolist() == [rate]


def test_a_converted_case_keeps_its_rates_and_is_never_converted_twice(tmp_path):
    rates = CLEAN["rates"].replace("value", "EUR/TEU")
    tables = read_case(write(tmp_path / "old", rates=rates, parameters=RATED)).tables
    assert to_case(tables).lots.rate_usd_per_teu.tolist() == [168.75, 1687.5, 1466.25, 875]
    assert exchange_rates(tables["parameters"]) == {"EUR": 1.25, "NOK": 0.1, "SGD": 0.75}
    again = read_case(write_case(tables, tmp_path / "new.xlsx", "About it"))
    assert_same(again.tables, tables)
    assert again.warnings == ()
