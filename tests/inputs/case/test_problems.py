"""What is wrong is refused with its place, and what is suspicious is warned of."""

import pytest

from lsnd.inputs import limits
from lsnd.inputs.case.read import read_case
from lsnd.inputs.findings import MAX_SIMILAR_FINDINGS
from tests.inputs.helpers import CLEAN, VESSEL_HEADER, assert_same, edited, problems, write

LONG = "origin,destination,value\n"
PLACED = (
    "port,eca_nm,latitude,longitude\nCNSHA,0,31.23,121.49\nKRPUS,0,35.1° N,129.04 E\nUSSEA,0,47.58,122.35 W\n"
)

# change, then the row, column and words of a message about the changed file
ERRORS = [
    (edited("demand", "1860", '"1,860"'), 2, "USSEA", "may mean 1860 or 1.86"),
    ({"demand": "origin;KRPUS;USSEA\nCNSHA;383;1.860\n"}, 2, "USSEA", "may mean 1860 or 1.86"),
    (edited("rates", "1350", "1,350"), 3, None, "the row has 4 cells"),
    (edited("vessels", "9000", "9,000"), 2, None, "the row has 11 cells"),
    ({"vessels": VESSEL_HEADER + "A,4253,139.5,6,18,11,25,9,000,3001,\n"}, 2, None, "has 11 cells"),
    (edited("demand", "929", "-929"), 3, "USSEA", "-929 is negative"),
    (edited("distances", "0,494", "0,(494)"), 2, "KRPUS", "-494 is negative"),
    (edited("demand", "929", "inf"), 3, "USSEA", "not a finite number"),
    (edited("demand", "929", "1e300"), 3, "USSEA", "beyond the limit"),
    (edited("demand", "929", "NaN"), 3, "USSEA", "not a number"),
    (edited("demand", "929", "929 tonnes"), 3, "USSEA", "in TEU/week"),
    (edited("demand", "929", '"929'), 3, None, "never closed"),
    (edited("demand", "KRPUS,0,0", "KRPSU,0,0"), 3, "origin", "Did you mean KRPUS?"),
    (edited("demand", "KRPUS,USSEA", "KRPUS,USSEE"), 1, "4", "Did you mean USSEA?"),
    ({"demand": "origin,CNSHA,KRPUS,USSEA,USLAX\nCNSHA,0,1,2,3\n"}, 1, "5", "'USLAX' is an unknown port"),
    ({"demand": "origin,KRPUS,,USSEA\nCNSHA,1,2,3\n"}, 1, "3", "the column has no port"),
    ({"demand": "origin,KRPUS,krpus\nCNSHA,1,2\n"}, 1, "KRPUS", "duplicate"),
    ({"demand": "destination,CNSHA,KRPUS\nUSSEA,1,2\n"}, 1, None, "no column of origins"),
    ({"demand": CLEAN["demand"] + "cnsha,0,1,1\n"}, 5, "origin", "duplicate of row 2"),
    ({"demand": LONG + "CNSHA,USSEA,\n"}, 2, "value", "missing"),
    ({"demand": "CNSHA,USSEA,5\n"}, None, None, "no row names the table's columns"),
    (edited("demand", "KRPUS,0,0", "KRPUS,5,0"), 3, "CNSHA", "KRPUS to CNSHA has demand and no rate"),
    (edited("rates", "USSEA,CNSHA", "Shanghay,CNSHA"), 5, "origin", "Did you mean CNSHA?"),
    ({"rates": CLEAN["rates"] + "cnsha,krpus,1\n"}, 6, "origin", "CNSHA to KRPUS is a duplicate of row 2"),
    (edited("distances", "494", ""), 2, "KRPUS", "between CNSHA and KRPUS is missing"),
    ({"distances": LONG + "CNSHA,KRPUS,494\n"}, None, None, "every distance to and from USSEA is missing"),
    ({"distances": "origin,destination,value (leagues)\nCNSHA,KRPUS,9\n"}, 1, None, "is it, in nm, rename"),
    ({"ports": CLEAN["ports"] + "cnsha,Again,0\n"}, 5, "port", "duplicate of row 2"),
    ({"ports": "port,eca_nm\nCNSHA,0\n"}, None, None, "at least 2 ports"),
    ({"ports": "port,eca_nm\n" + "".join(f"P{n},0\n" for n in range(401))}, None, None, "the limit is 400"),
    ({"ports": PLACED.replace("31.23", "121")}, 2, "latitude", "at most 90"),
    (edited("ports", "Busan", "\x1b[2J"), 3, "name", "control character"),
    (edited("ports", "name", "Port"), 1, "port", "two columns"),
    ({"ports": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9}, None, None, "not text"),
    ({"ports": ""}, None, None, "empty"),
    (edited("vessels", ",12\n", ",2.5\n"), 3, "available", "not a whole number"),
    (edited("vessels", "18,11,25", "18,26,25"), 2, "min_speed_kn", "above max_speed_kn"),
    (edited("vessels", "18,11,25", "28,11,25"), 2, "design_speed_kn", "outside"),
    (edited("vessels", "4253", "0"), 2, "capacity_teu", "above 0 TEU"),
    (edited("vessels", "capacity_teu", "capacity"), 1, None, "If 'capacity' is it"),
    ({"vessels": VESSEL_HEADER}, None, None, "no vessel class"),
    (edited("parameters", "co2_t_per_t_fuel", "carbon_usd"), 4, "name", "Did you mean carbon_usd_per_t?"),
    (edited("parameters", "eca_fuel_usd_per_t,628\n", ""), None, None, "eca_fuel_usd_per_t is missing"),
    (edited("rates", "700", "700 €"), 5, "value", "Add a row usd_per_eur to the parameters"),
    (edited("parameters", "628", "-1"), 3, "value", "negative"),
    ({"parameters": CLEAN["parameters"] + "max_ships,2.5\n"}, 5, "value", "not a whole number"),
    ({"parameters": CLEAN["parameters"] + "ECA fuel USD per t,1\n"}, 5, "name", "duplicate of row 3"),
    (edited("services", "KRPUS", "KRPSU"), 2, "rotation", "Did you mean KRPUS?"),
    (edited("services", "KRPUS", "KRPUS KRPUS"), 2, "rotation", "twice in a row"),
    (edited("services", " KRPUS USSEA", ""), 2, "rotation", "at least 2 calls"),
    ({"services": "service,rotation,vessel_class\na,CNSHA USSEA,Bigg\n"}, 2, "vessel_class", "mean Big?"),
    ({"services": CLEAN["services"] + "other,CNSHA USSEA\n"}, 3, None, "one service"),
]

WARNINGS = [
    (
        edited("ports", "58.5", "500"),
        "distances.csv, row 2, column KRPUS: CNSHA to KRPUS has 500 ECA miles (the sum",
    ),
    (
        {"eca_distances": LONG + "KRPUS,CNSHA,495\n"},
        "eca_distances.csv, row 2, column value: CNSHA to KRPUS has 495",
    ),
    (
        {"ports": PLACED} | edited("distances", "5105", "4000"),
        "CNSHA to USSEA is 4,000 nm, shorter than the great",
    ),
    (edited("demand", "929", "929000"), "demand.csv, row 3, column USSEA: 929,000 is 650 times above"),
    (edited("rates", "1350", "1.35"), "rates.csv, row 3, column value: 1.35 is 309 times below"),
    (edited("parameters", "628", "0.628"), "row 3, column value: for eca_fuel_usd_per_t, 0.628 is"),
    (edited("demand", "KRPUS,0,0", "KRPUS,0,7"), "'7' from KRPUS to itself is not used"),
    (edited("demand", "997,0,0", "99"), "row 4: the row ends early"),
    ({"demand": LONG}, "there is no demand"),
    (edited("vessels", "available", "availible"), "If it is available, rename it"),
    ({"eca_distance": LONG}, "'eca_distance.csv' is not read. If it is eca_distances, rename it"),
    ({"eca_distances": ""}, "eca_distances.csv: the table is empty"),
    (
        {"services": "service,rotation,vessel_class,speed_open_kn\na,CNSHA USSEA,Big,24\n"},
        "outside the ships' 9 to",
    ),
]


@pytest.mark.parametrize(("change", "row", "column", "words"), ERRORS, ids=[error[3] for error in ERRORS])
def test_errors_name_their_place(tmp_path, change, row, column, words):
    found = problems(write(tmp_path, **change))
    places = [(problem.file, problem.row, problem.column) for problem in found if words in str(problem)]
    assert places == [(f"{next(iter(change))}.csv", row, column)], found


@pytest.mark.parametrize(("change", "words"), WARNINGS, ids=[warning[1][-30:] for warning in WARNINGS])
def test_suspicious_data_gets_one_warning(tmp_path, change, words):
    (warning,) = read_case(write(tmp_path, **change)).warnings
    assert words in str(warning)


def test_zeros_in_half_a_matrix_are_not_free_legs(tmp_path, clean):
    half = "origin,CNSHA,KRPUS,USSEA\nCNSHA,0,494,5105\nKRPUS,0,0,4626\nUSSEA,0,0,0\n"
    case = read_case(write(tmp_path, distances=half))
    assert_same(case.tables, clean)
    assert "the other way's distance is used" in case.warnings[0].cause


def test_the_bundled_case_warns_only_of_its_two_capped_legs():
    legs = [warning.cause.split(" has ")[0] for warning in read_case("transpacific").warnings]
    assert legs == ["CNYTN to HKHKG", "USVAN to USSEA"]


def test_all_problems_come_at_once(tmp_path):
    changes = edited("ports", "58.5", "x") | edited("vessels", "4253", "-1") | edited("demand", "929", "?")
    found = problems(write(tmp_path, parameters=None, **changes, **edited("services", "KRPUS", "X")))
    assert [problem.file for problem in found[1:]] == [
        "ports.csv",
        "vessels.csv",
        "demand.csv",
        "services.csv",
    ]
    assert found[0].cause == "there is no parameters table"


def test_a_long_run_of_like_problems_is_counted(tmp_path):
    found = problems(write(tmp_path, demand=LONG + "".join(f"CNSHA,X{n},1\n" for n in range(500))))
    assert len(found) == MAX_SIMILAR_FINDINGS + 1
    assert found[-1].cause.startswith(f"{500 - MAX_SIMILAR_FINDINGS} more")


def test_two_files_for_one_table(tmp_path):
    (write(tmp_path) / "rates.txt").write_text(LONG)
    assert "are each the rates table" in problems(tmp_path)[0].cause


def test_what_is_no_case(tmp_path):
    assert "transpacific" in problems(tmp_path / "nowhere")[0].remedy
    assert "not a workbook" in problems(write(tmp_path) / "ports.csv")[0].cause


def test_edited_tables_are_checked_again(tmp_path):
    case = read_case(write(tmp_path))
    case.tables["demand"].loc[0, "value"] = -1
    assert str(problems(case)[0]).startswith("demand, row 2, column value: -1 is negative")


@pytest.mark.parametrize(
    ("piece", "times", "words"),
    [
        ("x", limits.MAX_FILE_BYTES, "30 MB"),
        ("x\n", limits.MAX_ROWS, "500,000 rows"),
        ("x,", limits.MAX_COLUMNS, "16,384 columns"),
    ],
)
def test_limits(tmp_path, piece, times, words):
    (problem,) = problems(write(tmp_path, demand=LONG + piece * times))
    assert f"limit of {words}" in problem.cause
