"""Ports by name, coordinates in any form, merged cells, and whatever is not read."""

import csv

import openpyxl
import pytest

from lsnd.inputs.case.read import read_tables, validate_table
from tests.inputs.helpers import CLEAN, checked, write

NAMED = "port,name,eca_nm\nCNSHA,Shang Hai,0\nKRPUS,Busan-New Port,0\nUSSEA,Seattle,0\n"


@pytest.mark.parametrize(
    "rotation",
    [
        "Shang Hai Busan-New Port seattle",
        "Shang Hai - Busan-New Port - USSEA - Shang Hai",
        "Shang Hai (CNSHA) > KRPUS > USSEA Seattle",
    ],
)
def test_a_rotation_by_name(tmp_path, rotation):
    read = checked(tmp_path, "services", f"service,rotation\na,{rotation}\n", ports=NAMED)
    assert (read.errors, read.frame["rotation"].tolist()) == ((), ["CNSHA KRPUS USSEA"])


@pytest.mark.parametrize(
    "text", ["from,to,value\nSEATTLE,Shanghai,5\n", ",Shang Hai,Busan-New Port\nSeattle,5,\n"]
)
def test_pairs_by_name(tmp_path, text):
    frame = checked(tmp_path, "demand", text, ports=NAMED).frame
    assert frame[["origin", "destination", "value"]].to_numpy().tolist() == [["USSEA", "CNSHA", 5]]


def test_a_name_of_two_ports_is_refused(tmp_path):
    ports = NAMED + "USSE2,Seattle,0\n"
    (error,) = checked(tmp_path, "demand", "from,to,value\nSeattle,CNSHA,5\n", ports=ports).errors
    assert error.cause == "'Seattle' is the name of USSEA and of USSE2"


def test_coordinates(tmp_path):
    pairs = ["33°54'S,0°30'W", "S 33 54.0,W 000 30.0", "33-54S,-0:30:00", "3354S,00030W", "33.9° s,0.5 W"]
    both = ["3354S 00030W", '"-33.9, -0.5"', "33°54′00″S 0°30′00″W", "S33.9 W0.5", '"-33,9; -0,5"']  # noqa: RUF001
    for header, cells in (("lat,lon", pairs), ("Coordinates", both)):
        text = f"port,eca_nm,{header}\n" + "".join(f"P{at},0,{cell}\n" for at, cell in enumerate(cells))
        read = checked(tmp_path, "ports", text)
        assert read.errors == ()
        assert read.frame[["latitude", "longitude"]].to_numpy().tolist() == [[-33.9, -0.5]] * 5


def test_coordinates_that_cannot_be_right(tmp_path):
    errors = checked(tmp_path, "ports", "port,eca_nm,lat,lon\nA,0,4°09'E,3\nB,0,51°75'N,3\n").errors
    assert [error.cause.split('" ')[1] for error in errors] == [
        "is not a latitude",
        "is not in degrees and minutes",
    ]
    errors = checked(tmp_path, "ports", "port,eca_nm,position\nA,0,51.9\n").errors
    assert "is not a latitude and a longitude" in errors[0].cause


def workbook(path, **tables):
    book = openpyxl.Workbook()
    for name, text in (CLEAN | tables).items():
        sheet = book.create_sheet(name)
        for row in csv.reader(text.splitlines()):
            sheet.append([cell or None for cell in row])
    return book, path / "case.xlsx"


def test_a_merged_cell_holds_for_all_its_cells(tmp_path):
    legs = (
        "Legs\norigin,destination,value,canals\n,,nm\n"
        "CNSHA,KRPUS,494\n,USSEA,5105,suez\nKRPUS,,4626\n# Checked\n"
    )
    book, path = workbook(tmp_path, distances=legs)
    for cells in ("A1:D1", "A2:A3", "B2:B3", "A4:A5", "B5:B6", "D5:D6", "A7:D7"):
        book["distances"].merge_cells(cells)
    book.save(path)
    read = validate_table(read_tables(path), "distances")
    assert read.errors == read.warnings == ()
    assert read.frame[["origin", "destination", "value", "canals"]].fillna("").to_numpy().tolist() == [
        ["CNSHA", "KRPUS", 494, ""],
        ["CNSHA", "USSEA", 5105, "suez"],
        ["KRPUS", "USSEA", 4626, "suez"],
    ]


def test_one_warning_names_every_column_that_is_not_read(tmp_path):
    ports = "port,eca_nm,closed,Must cal,,Depth limit draft\nA,0,yes,,x,9\nB,0,,yes,,\n"
    (warning,) = checked(tmp_path, "ports", ports).warnings
    assert (
        warning.cause
        == "the columns 'closed', 'Must cal', 5 (without a header) and 'Depth limit draft' are not read"
    )
    assert "'Must cal' is must_call, or 'Depth limit draft' is draft_m" in warning.remedy


def test_sheets_and_files_that_are_not_read(tmp_path):
    book, path = workbook(tmp_path, Bunkers="a,b\n", eca_dist="a,b\n")
    book.save(path)
    (warning,) = read_tables(path).warnings  # The empty first sheet holds nothing to lose.
    assert warning.cause == "the sheets 'Bunkers' and 'eca_dist' are not read"
    assert warning.remedy == "If 'eca_dist' is eca_distances, rename it"
    (warning,) = read_tables(write(tmp_path / "case", rates_2027="a\n")).warnings
    assert warning.cause == "the file 'rates_2027.csv' is not read"
