"""The guide to a case's columns, derived from the schemas.

Templates carry it, and `python -m lsnd.inputs.templates.reference > docs/tables.md` writes it to the manual.
"""

from collections.abc import Iterator
from dataclasses import fields

from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import EXCHANGE_RATE, PARAMETER_ROWS
from lsnd.schemas.table import Column, Table
from lsnd_core.model.parameters import Parameters

HEADINGS = ("name", "holds", "unit", "needed", "meaning")
MATRIX_NOTE = (
    "A table with origin and destination may also be a matrix: origins down the first column, "
    "headed origin, and a column for each destination."
)

_DEFAULTS = {
    field.name: field.default for field in fields(Parameters) if isinstance(field.default, int | float)
}
_KINDS = {"integer": "whole number", "boolean": "yes or no"}


def is_pair_table(table: Table) -> bool:
    return table.key[:2] == ("origin", "destination")


def describe(column: Column) -> tuple[str, str, str, str, str]:
    """A column or parameter under HEADINGS."""
    limits = (("≥", column.at_least), (">", column.above), ("≤", column.at_most), ("<", column.below))
    holds = [
        " or ".join(column.choices) or _KINDS.get(column.kind, column.kind),
        *(f"{sign} {at:g}" for sign, at in limits if at is not None),
    ]
    has_default = column.name in _DEFAULTS and column is PARAMETER_ROWS.get(column.name)
    default = f"; {_DEFAULTS[column.name]:g} if blank" if has_default and column.kind != "boolean" else ""
    needed = "yes" if column.required else f"no{default}"
    return column.name, ", ".join(holds), column.unit, needed, column.meaning


def sections() -> Iterator[tuple[str, str, list[Column]]]:
    """For each table its title, a sentence or two, and its columns; for parameters, its rows."""
    for table in CASE_TABLES.values():
        title = table.name if table.required else f"{table.name} (optional)"
        if table.name == "parameters":
            text = f"{table.meaning} Its columns are name and value, and these are its rows."
            yield title, text, [*PARAMETER_ROWS.values(), EXCHANGE_RATE]
        else:
            key = " and ".join(filter(None, (", ".join(table.key[:-1]), table.key[-1])))
            yield title, f"{table.meaning} One row for each {key}.", list(table.columns)


def markdown() -> str:
    lines = [
        "# The tables of a case",
        "",
        "A case is a folder with a CSV file for each table, or a workbook with a sheet for each.",
        "Money is in US dollars, distance in nautical miles (nm), speed in knots (kn), mass in tonnes (t).",
        "Other units convert if you state them, as in `Rate (EUR/FEU)` or `distance_km`.",
        "An ECA is a sulphur emission control area. `lsnd check CASE` lists a case's problems.",
        "",
        MATRIX_NOTE,
    ]
    for title, text, columns in sections():
        lines += ["", f"## {title}", "", text, "", *_aligned([HEADINGS, *map(describe, columns)])]
        if others := [f"{', '.join(c.aliases)} for {c.name}" for c in columns if c.aliases]:
            lines += ["", f"Other headers: {'; '.join(others)}."]
    return "\n".join(lines) + "\n"


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    """A Markdown table that is as easy to read unrendered."""
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    ruled = [rows[0], tuple("-" * width for width in widths), *rows[1:]]
    return [f"| {' | '.join(map(str.ljust, row, widths))} |" for row in ruled]


if __name__ == "__main__":
    print(markdown(), end="")
