"""A scenario's settings: each name and value checked against the case, and put in one spelling."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, WrapValidator

from lsnd.errors import did_you_mean
from lsnd.inputs.case.names import Names
from lsnd.inputs.findings import Unreadable
from lsnd.inputs.grid.cells import axis_in
from lsnd.inputs.grid.values import NUMBER_REMEDY, is_blank, means_unset, read_number
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.numbers import Notation
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.values import parse_values
from lsnd.schemas.axes import AXES, YES_OR_NO
from lsnd.schemas.parameters import PARAMETER_ROWS
from lsnd.schemas.table import Column
from lsnd.schemas.zones import ZONES
from lsnd_core.model.cells.rows import cells_named
from lsnd_core.model.fuels import fuel_settings
from lsnd_core.model.methods import METHODS
from lsnd_core.model.problem import CANALS
from lsnd_core.model.scenario import Case

_METHOD_NAMES = {spelling: name for name, method in METHODS.items() for spelling in (name, method.alias)}


@dataclass
class Context:
    """What validation is given. Without a case, only what needs none is checked."""

    case: Case | None
    rates: ExchangeRates
    named: set[str] = field(default_factory=set)  # the axes met outside `base`, even with bad values
    _axes: dict[str, str | Unreadable] = field(default_factory=dict)

    def axis(self, name: str) -> str | Unreadable:
        """The axis's own spelling. Each row of a long table asks again."""
        if name not in self._axes:
            self._axes[name] = axis_in(self.case, name)
        return self._axes[name]


class RefusedError(ValueError):
    """A validator's cause and remedy."""


def _plain_number(value: object) -> object:
    return str(value) if isinstance(value, bool) else value  # Pydantic would take true for 1.


def _within_a_billion(number: float) -> float:
    if abs(number) > 1e9:
        raise RefusedError(f"{number:g} is too large", NUMBER_REMEDY)
    return number + 0.0  # never -0.0


Number = Annotated[
    float, Field(allow_inf_nan=False), BeforeValidator(_plain_number), AfterValidator(_within_a_billion)
]


def filled(value: object) -> object:
    if is_blank(value):
        raise RefusedError("it has no value", "Give one, or remove it")
    return value


def _from_text(axis: Column, value: object, info: ValidationInfo) -> object:
    if isinstance(value, str) and isinstance(value := read_number(axis, value, rates_of(info)), Unreadable):
        raise RefusedError(*value)
    return value


def value_type(axis: str) -> Any:
    """The pydantic type of one value of an axis, from its line in the schemas."""
    return Annotated[_type_of(axis), BeforeValidator(filled), BeforeValidator(partial(_of_the_case, axis))]


def _of_the_case(axis: str, value: object, info: ValidationInfo) -> object:
    """A name that reads like a fuel's axis is one only in a case with that fuel."""
    is_of_fuel = axis not in AXES and not cells_named(axis)
    if is_of_fuel and (case := _case(info)) and axis not in (own := fuel_settings(case.fuels)):
        raise RefusedError(f"{quoted(axis)} is not an axis or a parameter", did_you_mean(axis, [*own, *AXES]))
    return value


def _truth(value: object) -> bool:
    (truth,) = parse_values([str(value).strip()], PARAMETER_ROWS["fueleu"], Notation())
    if not isinstance(truth, bool):
        raise RefusedError(f"{quoted(value)} is not yes or no", "Write yes or no")
    return truth


def _type_of(axis: str) -> Any:
    column = AXES[axis]
    if column.choices == YES_OR_NO:
        return Annotated[Any, BeforeValidator(_truth)]
    if column.kind == "text":
        readers = {
            "method": _method,
            "eca_ports": _ports,
            "eca_zones": _zones,
            "closed_canals": _canals,
            "closed_ports": _ports,
        }
        read: Any = partial(_choice, column) if column.choices else readers[axis]
        return Annotated[Any, BeforeValidator(read)]
    limits = Field(ge=column.at_least, gt=column.above, le=column.at_most, lt=column.below)
    number: Any = Annotated[Number, limits]
    if column.kind == "integer":
        number = Annotated[number, Field(multiple_of=1), AfterValidator(lambda whole: round(whole))]
    number = Annotated[number, BeforeValidator(partial(_from_text, column))]
    return Annotated[number, WrapValidator(_eca_count if axis == "eca_count" else partial(_or_unset, column))]


def _or_unset(axis: Column, value: object, as_number: Callable[[Any], float]) -> float | None:
    return None if means_unset(axis, value) else as_number(value)


def rates_of(info: ValidationInfo) -> ExchangeRates:
    return info.context.rates if info.context else {}


def _case(info: ValidationInfo) -> Case | None:
    return info.context.case if info.context else None


def _eca_count(value: object, as_count: Callable[[Any], int], info: ValidationInfo) -> int:
    case = _case(info)
    if str(value).strip().lower() == "all":
        return len(case.ports) if case else 0
    count = as_count(value)
    if case and count > len(case.ports):
        raise RefusedError(f"{count} is more than the case's {len(case.ports)} ports", "Use fewer, or all")
    return count


def _method(value: object, info: ValidationInfo) -> str:
    name, case = str(value).strip().lower(), _case(info)
    if name not in _METHOD_NAMES:
        raise RefusedError(f"{quoted(name)} is not a method", did_you_mean(name, _METHOD_NAMES))
    if case and not case.today and METHODS[_METHOD_NAMES[name]].keep_rotation:
        raise RefusedError(f"{name} keeps today's rotation, and the case has none", "Add a services table")
    return _METHOD_NAMES[name]


def _choice(axis: Column, value: object) -> str:
    word = str(value).strip()
    for choice in axis.choices:
        if choice.lower() == word.lower():
            return choice
    raise RefusedError(f"{quoted(word)} is not a {axis.name}", f"Write {' or '.join(axis.choices)}")


def _canals(value: object) -> list[str]:
    """From a list, or from text such as "suez", "suez+panama" or "none"."""
    text = " ".join(map(str, value)) or "none" if isinstance(value, list | tuple) else str(value)
    names = sorted(set(re.findall(r"[^\s,+;]+", text.lower())))
    if names == ["none"]:
        return []
    for name in names or [text]:
        if name not in CANALS:
            raise RefusedError(
                f"{quoted(name)} is not a canal", f"Name any of {', '.join(CANALS)}, or write none"
            )
    return names


def _ports(value: object, info: ValidationInfo) -> list[str]:
    """From a list, or from text such as "USSEA USVAN", "USSEA+USVAN" or "none"."""
    given = value if isinstance(value, list | tuple) else re.split(r"[\s,+;]+", str(value))
    codes, case = [str(code) for code in given if code != ""], _case(info)
    ports = Names("port", case.ports if case else codes)
    if len(codes) == 1 and codes[0].lower() == "none" and not ports.find(codes[0]):
        return []
    if not codes and given:
        raise RefusedError("it names no port", "Name some, or write none")
    found = [ports.resolve(code) for code in codes]
    if unknown := [port for port in found if isinstance(port, Unreadable)]:
        raise RefusedError(*unknown[0])
    return sorted(set(map(str, found)))


def _zones(value: object, info: ValidationInfo) -> list[str]:
    """From a list, or from text such as "baltic north_sea", "baltic+north_sea", "all" or "none"."""
    given = value if isinstance(value, list | tuple) else re.split(r"[\s,+;]+", str(value))
    keys, case = {str(key).lower().replace("-", "_") for key in given if key != ""}, _case(info)
    if case and not case.zones:
        remedy = "Clear its eca_nm, and run `lsnd init NEW --from CASE --estimate-distances`"
        raise RefusedError("the case's distances have no miles in any zone", remedy)
    if not keys and given:
        raise RefusedError("it names no zone", "Name some, or write none")
    keys = set(ZONES) if keys == {"all"} else set() if keys == {"none"} else keys
    for key in sorted(keys - ZONES.keys()):
        raise RefusedError(f"{quoted(key)} is an unknown zone", did_you_mean(key, ZONES))
    return sorted(keys)
