"""A case's numbers by table and column, read and written as arrays with NaN for a blank cell."""

from collections.abc import Callable
from dataclasses import replace
from math import inf, isnan, nan
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lsnd_core.model.constants import Floats
from lsnd_core.model.fuels import Blend, Fuel
from lsnd_core.model.problem import CANALS, Terminals, Vessel

if TYPE_CHECKING:
    from lsnd_core.model.scenario import Case

WHOLE_NUMBERS = ("available", "owned", "ships")

_CANAL_FEES = {f"{canal}_fee_usd": at for at, canal in enumerate(CANALS)}


class _Column(NamedTuple):
    held: Any  # its values as the case holds them
    write: Callable[[Floats], "Case"]


def read_column(case: "Case", table: str, column: str) -> Floats:
    values = np.array(_TABLES[table](case, column).held, dtype=np.float64)
    values[np.isinf(values)] = nan
    return values


def with_column(case: "Case", table: str, column: str, values: Floats) -> "Case":
    """What derives from several columns, such as the order of a leg's passages, is left as it was."""
    return _TABLES[table](case, column).write(values)


def _filled(values: Floats, blank: float) -> Floats:
    return np.where(np.isnan(values), blank, values)


def _plain(values: Floats, column: str, blank: Any = None) -> list[Any]:
    kind = int if column in WHOLE_NUMBERS else float
    return [blank if isnan(value) else kind(value) for value in values.tolist()]


def _changed(record: Any, field: str, value: object) -> Any:
    return (
        record._replace(**{field: value})
        if hasattr(record, "_replace")
        else replace(record, **{field: value})
    )


def _ports(case: "Case", column: str) -> _Column:
    if column in Terminals._fields:
        terminals, blank = case.all_terminals, getattr(case.blank_terminal, column)
        return _Column(
            getattr(terminals, column),
            lambda values: replace(case, all_terminals=_changed(terminals, column, _filled(values, blank))),
        )
    field = f"port_{column}"
    held = getattr(case, field)
    return _Column(
        np.full(len(case.ports), nan) if held is None else held,
        lambda values: _changed(case, field, None if np.isnan(values).all() else values),
    )


def _vessels(case: "Case", column: str) -> _Column:
    canal = _CANAL_FEES.get(column)

    def changed(vessel: Vessel, value: Any) -> Any:
        if canal is None:
            return _changed(vessel, column, value)
        fees = vessel.canal_fees_usd
        return replace(vessel, canal_fees_usd=(*fees[:canal], value, *fees[canal + 1 :]))

    def write(values: Floats) -> "Case":
        plain = _plain(values, column, getattr(Vessel, column, None))
        return replace(case, vessels=tuple(map(changed, case.vessels, plain)))

    return _Column(
        [getattr(v, column) if canal is None else v.canal_fees_usd[canal] for v in case.vessels], write
    )


def _lots(case: "Case", field: str) -> _Column:
    held = getattr(case.lots, field)
    return _Column(
        held if len(held) else np.full(len(case.lots.teu), nan),
        lambda values: replace(case, lots=_changed(case.lots, field, values)),
    )


def _passages(case: "Case", field: str, blank: float) -> _Column:
    return _Column(
        getattr(case.all_passages, field),
        lambda values: replace(case, all_passages=_changed(case.all_passages, field, _filled(values, blank))),
    )


def _distances(case: "Case", column: str) -> _Column:
    if column in ("value", "draft_m"):
        return _passages(case, "nm" if column == "value" else column, inf)
    key = column.removesuffix("_nm")

    def write(values: Floats) -> "Case":
        zones = (zone._replace(nm=_filled(values, 0)) if zone.key == key else zone for zone in case.zones)
        return replace(case, zones=tuple(zones))

    held = next((zone.nm for zone in case.zones if zone.key == key), None)
    return _Column(np.zeros_like(case.all_passages.nm) if held is None else held, write)


def _services(case: "Case", column: str) -> _Column:
    def write(values: Floats) -> "Case":
        designs = zip(case.today, _plain(values, column), strict=True)
        return replace(case, today=tuple(_changed(design, column, value) for design, value in designs))

    return _Column([getattr(design, column) for design in case.today], write)


def _fuels(case: "Case", column: str) -> _Column:
    """A blend's cell is blank where it takes the figure from its parts."""

    def is_own(fuel: Fuel | Blend) -> bool:
        return isinstance(fuel, Blend) == (column == "blend_share")

    def held(fuel: Fuel | Blend) -> Any:
        return getattr(fuel, column) if is_own(fuel) else getattr(fuel, "own", {}).get(column)

    def changed(fuel: Fuel | Blend, value: float) -> Any:
        if is_own(fuel):
            return _changed(fuel, column, value)
        return (
            fuel._replace(own={**fuel.own, column: value})
            if isinstance(fuel, Blend) and value == value
            else fuel
        )

    return _Column(
        list(map(held, case.fuels)),
        lambda values: replace(case, fuels=tuple(map(changed, case.fuels, values.tolist()))),
    )


def _regulation(case: "Case", _: str) -> _Column:
    """A figure has a row for each year in which it changes."""
    figures = case.regulation.figures

    def write(values: Floats) -> "Case":
        each = iter(values.tolist())
        changed = {figure: [(year, next(each)) for year, _ in steps] for figure, steps in figures.items()}
        return replace(case, regulation=case.regulation._replace(figures=changed))

    return _Column([value for steps in figures.values() for _, value in steps], write)


_TABLES: dict[str, Callable[["Case", str], _Column]] = {
    "ports": _ports,
    "vessels": _vessels,
    "demand": lambda case, column: _lots(case, "teu" if column == "value" else column),
    "rates": lambda case, _: _lots(case, "rate_usd_per_teu"),
    "distances": _distances,
    "eca_distances": lambda case, _: _passages(case, "eca_nm", nan),
    "services": _services,
    "fuels": _fuels,
    "regulation": _regulation,
}
