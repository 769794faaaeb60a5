"""A series's cells in USD a tonne, from whatever unit and currency the feed states, wherever it does."""

from lsnd.inputs.findings import Findings, Unconvertible
from lsnd.inputs.prices.layout import Layout
from lsnd.inputs.prices.series import Series
from lsnd.inputs.tables.cells import Row, Sheet
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.numbers import Notation, decimal_marks
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.units import MONEY, Unit, fitting, mentioned_units, read_unit, split_unit
from lsnd.inputs.tables.values import parse_values
from lsnd.schemas.table import Column


class Amounts:
    """Reads the series of one feed."""

    def __init__(self, sheet: Sheet, layout: Layout, offered: list[Series], rates: ExchangeRates) -> None:
        self._sheet, self._layout, self._offered = sheet, layout, offered
        columns = {series.column for series in offered}
        marks = decimal_marks(row.at(at) for row in layout.rows for at in columns)
        self._notation = Notation(marks, sheet.points, rates)

    def of(self, series: Series, column: Column, findings: Findings) -> dict[int, object]:
        """By the row's position: a price, None or Unreadable. A unit that cannot be converted is an error."""
        rows = [self._layout.rows[position] for position in series.rows]
        cells, place = [row.at(series.column) for row in rows], (self._layout.header.number, series.name)
        units = self._units(series, rows, column, findings)
        values = parse_values(cells, column, self._notation, units)
        for fault in dict.fromkeys(value for value in values if isinstance(value, Unconvertible)):
            findings.error(*fault, self._sheet.file, *place)
        return dict(zip(series.rows, values, strict=True))

    def _units(self, series: Series, rows: list[Row], column: Column, findings: Findings) -> list[Unit]:
        """For each row. The nearest statement comes first: a unit column's, a header's, then a note's."""
        stated = [split_unit(label)[1] for label in series.keys]
        stated += [split_unit(label)[1] + mentioned_units(label) for label in reversed(series.headers)]
        labelled, noted = fitting(sum(stated, ()), column.unit), self._noted(series, column)
        units, file = [], self._sheet.file
        for row in rows:
            own: Unit = ()
            for cell in filter(None, map(row.at, series.unit_columns)):
                if (unit := read_unit(str(cell))) is None:
                    cause = f"{quoted(cell)} is no unit that lsnd knows"
                    findings.error(cause, f"Give the prices in {column.unit}", file, row.number)
                own += unit or ()
            units.append(own + labelled)
        if len(named := _currencies(noted)) > 1:
            if not all(map(_currencies, units)):
                cause = f"the feed's notes name both {' and '.join(named)}, and this column names no currency"
                findings.error(cause, "Put it in the header", file, self._layout.header.number, series.name)
            return units
        return [unit + noted + fitting(self._sheet.unit, column.unit) for unit in units]

    def _noted(self, series: Series, column: Column) -> Unit:
        """What titles and footers state, but for those that speak only of other series."""
        unit: Unit = ()
        for note in self._layout.notes:
            if mentioned := fitting(mentioned_units(note), column.unit):
                words = set(map(fold, note.split()))
                about = [other for other in self._offered if fold(other.name) in words]
                unit += mentioned if not about or series in about else ()
        return unit


def _currencies(unit: Unit) -> list[str]:
    codes = dict.fromkeys(word.name for word in unit if word.dimension == MONEY)
    return [code for code in codes if code.isalpha()] or list(codes)
