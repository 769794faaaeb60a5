"""Which solver a case needs does not show in what its user gets."""

import re

import openpyxl
import pytest

from lsnd.api.exporting import export
from lsnd.reports.terminal.comparison import print_comparison
from lsnd.reports.terminal.result import print_result
from tests.reports.networks import priced
from tests.reports.terminal.screen import printed
from tests.study.audit.helpers import TODAY, small_case


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    """One service, priced with and without a setting that only the general solver knows."""
    services, case, home = [{"rotation": TODAY, "ships": 8}], small_case(), tmp_path_factory.mktemp("twins")
    vary = {"fuel_factor": [1, 2]}
    runs = [priced(home, services, case, vary=vary, settings=given) for given in ({}, {"call_h": 0.001})]
    assert [run.result()["is_network"] for run in runs] == [False, True]
    return runs


def words(text):
    """Each line without its figures and ids."""
    return [re.sub(r"\S*\d\S*|─", "", line).split() for line in text.splitlines()[1:]]


@pytest.mark.parametrize("every", [False, True])
def test_the_terminal_has_the_same_tables(twins, every):
    one, other = (printed(print_result, run.result(), every, width=120) for run in twins)
    assert words(one) == words(other)
    assert "Arrive" in one and "Lane" in one and "Hub" not in one
    one, other = (printed(print_comparison, run, every, width=120) for run in twins)
    assert words(one) == words(other)


def test_the_workbook_has_the_same_sheets_and_summary(twins, tmp_path):
    one, other = (openpyxl.load_workbook(export(run, tmp_path).files[0]) for run in twins)
    assert one.sheetnames == other.sheetnames
    assert {"fleet", "ports"} <= set(one.sheetnames)
    names = [[cell.value for cell in book["summary"]["A"] if cell.value != "budget"] for book in (one, other)]
    assert twins[1].warnings[1].startswith("call_h is 0.001")
    names[1].remove(2)  # the number of that warning
    assert names[0] == names[1]
