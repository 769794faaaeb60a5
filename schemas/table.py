"""How a table is described. Validation, SQL, templates and the docs all derive from this."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandera.pandas as pa

Kind = Literal["text", "number", "integer", "boolean", "date", "time"]

# kind: (pandas dtype, SQL type). Times are UTC.
TYPES: dict[Kind, tuple[str, str]] = {
    "text": ("str", "VARCHAR"),
    "number": ("float64", "DOUBLE"),
    "integer": ("Int64", "BIGINT"),
    "boolean": ("boolean", "BOOLEAN"),
    "date": ("datetime64[us]", "DATE"),
    "time": ("datetime64[us]", "TIMESTAMP"),
}


@dataclass(frozen=True)
class Column:
    """A column, a parameter or a scenario axis: a named value with a unit and limits."""

    name: str
    kind: Kind
    meaning: str
    unit: str = ""
    required: bool = True
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    aliases: tuple[str, ...] = ()  # other headers that a file may give this column
    choices: tuple[str, ...] = ()  # the words that a text parameter may be
    blank: float = math.nan  # what the core's array of this number holds for a blank cell
    network: bool = False  # whether a case of one plain service has no use for it
    since: int = 1  # the warehouse format that added it
    optional_since: int = 1  # the warehouse format that first let it be blank
    formerly: str | float | None = None  # its value in cases stored before then, if a blank would change them

    @property
    def dtype(self) -> str:
        return TYPES[self.kind][0]

    @property
    def sql_type(self) -> str:
        return TYPES[self.kind][1]

    def breach(self, value: float) -> str | None:
        """The limit that `value` breaks, such as "at least 0", or None."""
        if self.at_least is not None and value < self.at_least:
            return f"at least {self.at_least:,.10g}"
        if self.above is not None and value <= self.above:
            return f"above {self.above:,.10g}"
        if self.at_most is not None and value > self.at_most:
            return f"at most {self.at_most:,.10g}"
        if self.below is not None and value >= self.below:
            return f"below {self.below:,.10g}"
        return None


@dataclass(frozen=True)
class Table:
    name: str
    meaning: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # no two rows agree on all of these; blanks in an optional one agree
    required: bool = True
    since: int = 1  # the warehouse format that added it

    def __post_init__(self) -> None:
        """Later formats' columns go last, where a migration puts them and where they change no old hash."""
        object.__setattr__(self, "columns", tuple(sorted(self.columns, key=lambda column: column.since)))

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def names_in(self, version: int) -> list[str]:
        """The columns that this warehouse format has; none if it lacks the table."""
        return [column.name for column in self.columns if max(column.since, self.since) <= version]

    def schema(self) -> "pa.DataFrameSchema":
        """The strict pandera schema. It never coerces, as coercion can change a value silently."""
        import pandera.pandas as pa

        def checks(column: Column) -> list[pa.Check]:
            limits = (
                (pa.Check.ge, column.at_least),
                (pa.Check.gt, column.above),
                (pa.Check.le, column.at_most),
                (pa.Check.lt, column.below),
            )
            return [check(limit) for check, limit in limits if limit is not None]

        return pa.DataFrameSchema(
            {c.name: pa.Column(c.dtype, checks(c), nullable=not c.required) for c in self.columns},
            unique=list(self.key) or None,
            strict=True,
            name=self.name,
        )
