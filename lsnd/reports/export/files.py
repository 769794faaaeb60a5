"""A run's results as files: a workbook, CSV or Parquet. Nothing is overwritten, or left half made."""

import csv
import errno
import logging
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from shutil import disk_usage
from typing import Any

from lsnd.errors import Finding, InputError, did_you_mean, full_temporary_folder
from lsnd.inputs.tables.cells import guard
from lsnd.inputs.tables.text import quoted
from lsnd.reports.export.pro_forma import PlanSheet, worth_sheets
from lsnd.reports.export.tables import Exported, exported_tables
from lsnd.reports.measures import Row
from lsnd.study.results.run import Run
from lsnd.warehouse.parquet import write_parquet

FORMATS = ("xlsx", "csv", "parquet")
MOST_SHEET_ROWS = 100_000  # Excel holds ten times as many, but takes minutes to open them.

_NOT_WRITTEN = (".xls", ".xlsm", ".ods", ".json", ".tsv", ".html", ".pdf", ".txt")
_log = logging.getLogger("lsnd")


def destination(run: Run, out: str | os.PathLike[str] | None, form: str | None) -> tuple[Path, str]:
    """The path and the format, either of which may follow from the other. Raises InputError."""
    if form is not None and (form := form.lower()) not in FORMATS:
        raise InputError(Finding(f"{quoted(form)} is not a format", did_you_mean(form, FORMATS)))
    path = Path(out or ".")
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix in _NOT_WRITTEN or (suffix[1:] in FORMATS and form not in (None, suffix[1:])):
        remedy = f"End the name in .{form or 'xlsx, .csv or .parquet'}, or name a folder"
        raise InputError(
            Finding(f"{form or 'a run'} cannot be written as a {suffix} file", remedy, str(path))
        )
    if suffix[1:] in FORMATS:
        return path, suffix[1:]
    name = f"lsnd-{run.run_id[:8]}"
    if form in (None, "xlsx"):
        return path / f"{name}.xlsx", "xlsx"
    return path if out else Path(name), str(form)


def export_results(run: Run, path: Path, form: str, scenario: str | None = None) -> list[Path]:
    """A workbook, or a folder, holds every table; a single CSV or Parquet file holds the comparison.

    The tables of one plan are those of `scenario`, by default the base.
    """
    single = form != "xlsx" and path.suffix.lower() == f".{form}" and not path.is_dir()
    if single and scenario is not None:
        cause = "a single file holds only the comparison of all scenarios"
        raise InputError(Finding(cause, "Name a workbook or a folder, or leave the scenario out", str(path)))
    has_results = scenario is not None or any(run.info[key] for key in ("solved", "reused", "failed"))
    result = run.result(scenario) if has_results and not single else None
    tables: list[Exported | PlanSheet] = [*exported_tables(run), *(worth_sheets(result) if result else ())]
    if form == "xlsx":
        return _export_workbook(run, result, tables, path)
    files = {path: tables[0]} if single else {path / f"{table.name}.{form}": table for table in tables}
    with drafting(list(files)) as drafts:
        for file, table in files.items():
            if form == "csv":
                write_csv(drafts[file], list(table.types), table.rows())
            else:
                write_parquet(drafts[file], table.types, table.frames())
    return list(files)


def _export_workbook(
    run: Run, result: Row | None, tables: list[Exported | PlanSheet], path: Path
) -> list[Path]:
    from lsnd.reports.export.workbook import write_workbook

    long = [table for table in tables if table.size > MOST_SHEET_ROWS]
    beside = {table.name: path.with_name(f"{path.stem}-{table.name}.csv") for table in long}
    with drafting([path, *beside.values()]) as drafts:
        for table in long:
            _log.warning("%s is too long for a sheet, and goes to %s.", table.name, beside[table.name])
            write_csv(drafts[beside[table.name]], list(table.types), table.rows())
        try:
            elsewhere = {name: file.name for name, file in beside.items()}
            write_workbook(drafts[path], run, result, tables, elsewhere)
        except OSError as error:  # openpyxl gathers each sheet in the temporary folder first.
            if error.errno == errno.ENOSPC and (full := full_temporary_folder(disk_usage(path.parent).free)):
                raise full from error
            raise
    return list(drafts)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # Excel knows UTF-8 only by its mark.
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows([_as_text(cell) if type(cell) is str else cell for cell in row] for row in rows)


def _as_text(text: str) -> str:
    """Some spreadsheets skip white space on their way to a formula."""
    return "'" + text if text[:1].isspace() else guard(text)


@contextmanager
def drafting(files: list[Path]) -> Iterator[dict[Path, Path]]:
    """A draft to write for each of these files of one folder. They take their names once all are whole."""
    refuse_existing(files)
    folder = files[0].parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".lsnd-") as scratch:
            drafts = {file: Path(scratch) / file.name for file in files}
            yield drafts
            refuse_existing(files)
            for file, draft in drafts.items():
                draft.rename(file)
    except OSError as error:
        cause = f"this cannot be written ({error.strerror})"
        raise InputError(Finding(cause, "Choose another place", str(files[0]))) from None


def refuse_existing(files: Iterable[Path]) -> None:
    if taken := [str(file) for file in files if os.path.lexists(file)]:
        cause = "this already exists, and is left as it is"
        raise InputError(Finding(cause, "Remove it, or choose a new name", file) for file in taken)
