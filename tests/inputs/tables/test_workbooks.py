import csv
import zipfile
from datetime import date

import openpyxl
import pytest

from lsnd.inputs.case.read import read_case
from lsnd.inputs.limits import MAX_UNPACKED_BYTES
from tests.inputs.helpers import CLEAN, assert_same, problems


def save(path, **demand_cells):
    """The case with a title on each sheet, loosely named sheets, and every number stored as text."""
    book = openpyxl.Workbook()
    book.active.append(["Notes", "=1/0"])
    for name, text in CLEAN.items():
        sheet = book.create_sheet(f" {name.title()} ")
        sheet.append([f"Our {name}"])
        for row in csv.reader(text.splitlines()):
            sheet.append([None, *row])
    for cell, value in demand_cells.items():
        book[" Demand "][cell] = value
    book.save(path)
    return path


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in data for data in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data.replace(old, new))
    return path


def test_an_untidy_workbook_and_the_folder_that_holds_it(tmp_path, clean):
    assert_same(read_case(save(tmp_path / "Trade.XLSX", E3=1860)).tables, clean)
    assert read_case(tmp_path).name == "Trade"


def test_formulas_give_their_saved_values(tmp_path, clean):
    path = save(tmp_path / "case.xlsx", E3="=930*2", C4='=""')
    rewrite(path, b"<f>930*2</f><v />", b"<f>930*2</f><v>1860</v>")
    rewrite(path, b'<c r="C4"><f>', b'<c r="C4" t="str"><f>')
    assert_same(read_case(path).tables, clean)


def test_a_wrongly_declared_size_loses_no_rows(tmp_path, clean):
    assert_same(
        read_case(rewrite(save(tmp_path / "case.xlsx"), b'ref="A1:E5"', b'ref="A1:C3"')).tables, clean
    )


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("=930*2", "no saved value"),
        ("#N/A", "error #N/A"),
        (date(2026, 1, 5), "not a number"),
        ("1,860", "may mean"),
    ],
)
def test_bad_cells_name_their_sheet(tmp_path, value, words):
    (problem,) = problems(save(tmp_path / "case.xlsx", E3=value))
    assert (problem.file, problem.row, problem.column) == ("case.xlsx, sheet Demand", 3, "USSEA")
    assert words in problem.cause


def test_damaged_and_old_workbooks(tmp_path):
    path = save(tmp_path / "case.xlsx")
    path.write_bytes(path.read_bytes()[:3000])
    assert "damaged" in problems(path)[0].cause
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(500))
    assert "password" in problems(path)[0].cause


def test_xml_entities_are_refused(tmp_path):
    path = rewrite(save(tmp_path / "case.xlsx"), b"<worksheet ", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet ')
    assert "damaged" in problems(path)[0].cause


def test_a_small_file_that_unpacks_to_too_much(tmp_path):
    path = save(tmp_path / "case.xlsx")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/more.xml", bytes(MAX_UNPACKED_BYTES))
    assert "unpacks to more than the limit of 150 MB" in problems(path)[0].cause


@pytest.mark.parametrize(
    ("end", "filler", "times", "words"),
    [
        (b"</row>", b"<c/>", 20_000, "16,384 columns"),
        (b"</styleSheet>", b"<x/>", 200_001, "100,000 cells"),
    ],
)
def test_too_many_cells_are_refused_before_they_are_parsed(tmp_path, monkeypatch, end, filler, times, words):
    monkeypatch.setattr("lsnd.inputs.tables.workbooks.MAX_CELLS", 100_000)
    (problem,) = problems(rewrite(save(tmp_path / "case.xlsx"), end, filler * times + end))
    assert (problem.file, problem.cause.endswith(words)) == ("case.xlsx", True)
