"""A case's fuels: its table's rows, filled in from the fuels that the law knows."""

from collections.abc import Iterable, Iterator
from typing import Any

from lsnd.inputs.case.regulation.legal import Row, known_fuels
from lsnd_core.model.fuels import Blend, Fuel, fuel_key

PARTS = ("base_fuel", "blend_fuel")
RECIPE = (*PARTS, "blend_share")


def completed(rows: Iterable[Row], named: Iterable[str] = ()) -> dict[str, dict[str, Any]]:
    """By fuel_key, without blank cells. Known fuels that are `named`, or are in a blend, join them."""
    fuels = {fuel_key(row["fuel"]): _with_defaults(row) for row in rows}

    def add(names: Iterable[str]) -> None:
        for key in map(fuel_key, names):
            if key in known_fuels():
                fuels.setdefault(key, dict(known_fuels()[key]))

    add(named)
    add([fuel[part] for fuel in fuels.values() for part in PARTS if part in fuel])
    return fuels


def is_blend(fuel: Row) -> bool:
    return any(column in fuel for column in RECIPE)


def _with_defaults(row: Row) -> dict[str, Any]:
    given = {column: cell for column, cell in row.items() if cell is not None}
    known = known_fuels().get(fuel_key(row["fuel"]), {})
    if is_blend(given) or is_blend(known):
        return {column: cell for column, cell in known.items() if column in RECIPE} | given
    other_gases = {gas: known_fuels()["hfo"][gas] for gas in ("ch4_t_per_t", "n2o_t_per_t")}
    return {**other_gases, **known, **given}


def to_fuels(rows: Iterable[Row], named: Iterable[str]) -> Iterator[Fuel | Blend]:
    """Of a table that has passed its checks. Blends come last."""
    for fuel in sorted(completed(rows, named).values(), key=is_blend):
        name = fuel.pop("fuel")
        if is_blend(fuel):
            base, added, share = (fuel.pop(column) for column in RECIPE)
            yield Blend(name, base, added, share, fuel)
        else:
            yield Fuel(name, **fuel)
