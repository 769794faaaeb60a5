"""Writes a case for a person to edit. What is written reads back as the same tables."""

import csv
import io
import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.sources import holds_tables
from lsnd.inputs.tables.cells import guard
from lsnd.inputs.templates.layout import Cells, lay_out
from lsnd.inputs.templates.reference import markdown

GUIDE = "columns.md"


def write_case(
    tables: Mapping[str, pd.DataFrame], destination: str | os.PathLike[str], about: str = ""
) -> Path:
    """Writes read_case's tables to a folder of CSVs, or to a workbook if the name ends in .xlsx.

    `about` becomes its README. Nothing is overwritten, and a failure leaves no file behind.
    Raises InputError.
    """
    path = Path(destination)
    check_free(path)
    grids = lay_out(tables)
    if _is_workbook(path):
        from lsnd.inputs.templates.workbook import workbook_bytes

        files = {path: workbook_bytes(grids, about)}
    else:
        files = {path / f"{name}.csv": _csv_bytes(grid) for name, grid in grids.items()}
        files[path / GUIDE] = markdown().encode()
        if about:
            files[_readme(path)] = about.encode()
    _create(files)
    return path


def check_free(path: Path) -> None:
    """Refuses a place where a new case would replace anything, or would mix with another's tables."""
    if path.suffix.lower() in (".csv", ".xls", ".xlsm", ".ods"):
        cause = f"a case cannot be written as a {path.suffix} file"
        raise InputError(Finding(cause, "Name a folder, or a workbook that ends in .xlsx", str(path)))
    if not os.path.lexists(path):
        return
    if _is_workbook(path) or not path.is_dir():
        raise InputError(Finding("this already exists, and is left as it is", "Choose a new name", str(path)))
    if holds_tables(path):
        cause = "this folder already holds a case's tables, which are left as they are"
        raise InputError(Finding(cause, "Choose a new or empty folder", str(path)))


def _readme(folder: Path) -> Path:
    """Beside the user's own, if the folder has one."""
    return folder / ("README.case.md" if os.path.lexists(folder / "README.md") else "README.md")


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def _csv_bytes(grid: Cells) -> bytes:
    buffer = io.StringIO()
    rows = ([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in grid)
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel knows UTF-8 only by its mark.


def _create(files: dict[Path, bytes]) -> None:
    made: list[Path] = []
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                made.append(path)
                file.write(data)
    except OSError as error:
        for unfinished in made:
            unfinished.unlink()
        cause = f"this cannot be written ({error.strerror})"
        raise InputError(Finding(cause, "Choose another place", str(path))) from None
