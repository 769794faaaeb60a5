"""From a case's files to its id in the warehouse."""

from lsnd.inputs.case import read
from lsnd.inputs.case.read import CaseSheets, CaseSource, CaseTables, CheckedTable
from lsnd.server.artifacts import publish_findings
from lsnd.study.results import cases
from lsnd.tasks.steps import step
from lsnd.warehouse.store import Warehouse


@step("read")
def read_tables(case: CaseSource) -> CaseSheets:
    return read.read_tables(case)


@step("validate", run_name="validate {name}")
def validate_table(sheets: CaseSheets, name: str) -> CheckedTable:
    """A table with errors is still returned, so that the user hears of every table's at once."""
    return read.validate_table(sheets, name)


@step("check together")
def check_together(case: CaseSource, sheets: CaseSheets, tables: list[CheckedTable]) -> CaseTables:
    """References between the tables. Raises InputError with the problems of all steps so far."""
    checked = read.with_own_warnings(read.check_together(sheets, tables), case)
    publish_findings((), checked.warnings, checked.name)
    return checked


@step("store case")
def store_case(case: CaseTables, home: str | None) -> str:
    return cases.store_case(Warehouse(home), case)


@step("find case")
def find_case(case_id: str, home: str | None) -> str:
    return cases.full_case_id(Warehouse(home), case_id)
