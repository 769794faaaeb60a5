"""The sections of a grid, as pydantic types. Validate them with a Context."""

from collections.abc import Callable, Mapping, Sized
from decimal import Decimal
from functools import lru_cache, partial
from itertools import islice
from typing import Annotated, Any, NamedTuple

import pandas as pd
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    ValidationInfo,
    WrapValidator,
    create_model,
)

from lsnd.inputs.findings import Unreadable
from lsnd.inputs.grid.axes import Number, RefusedError, filled, rates_of, value_type
from lsnd.inputs.grid.cells import axis_in
from lsnd.inputs.grid.values import read_number
from lsnd.inputs.tables.currencies import ExchangeRates
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.axes import AXES, axis_named, is_factor
from lsnd.schemas.table import Column

MAX_SCENARIOS = 1_000_000

_STEP = Column("share", "number", "A range's step along a factor.")


class Span(NamedTuple):
    """Any value from one end to the other, for a sample to draw."""

    low: float
    high: float


def too_many(count: int) -> RefusedError:
    shown = f"{count:,}" if count < 10**15 else f"about 10^{len(str(count)) - 1}"
    cause = f"{shown} scenarios is over the limit of {MAX_SCENARIOS:,}"
    return RefusedError(cause, "Use fewer values, or sample the ranges")


class Range(BaseModel, extra="forbid"):
    low: Number = Field(alias="from")
    high: Number = Field(alias="to")
    step: Annotated[Number, Field(gt=0)] | None = None
    count: Annotated[int, Field(ge=2)] | None = None

    def model_post_init(self, _: object) -> None:
        if self.low > self.high or (self.step is None) == (self.count is None):
            raise ValueError("not a range")

    def size(self) -> int:
        low, high, step = self._decimals()
        return self.count or int((high - low) / step + 1)

    def values(self) -> list[float]:
        low, high, step = self._decimals()
        step = step or (high - low) / (self.size() - 1)
        return [round(float(low + step * at), 10) for at in range(self.size())]

    def _decimals(self) -> list[Decimal]:
        """So that steps of 0.1 land on 0.3 and not beside it."""
        return [Decimal(repr(number or 0)) for number in (self.low, self.high, self.step)]


def _range(axis: str, given: Mapping[str, Any], rates: ExchangeRates) -> Range:
    """Its ends are written as the axis's values are. A step of 10% is one of 0.1."""
    numbers = dict(given)
    for part in ("from", "to", "step"):
        if isinstance(text := numbers.get(part), str):
            is_step = part == "step" and is_factor(AXES[axis])
            number = read_number(
                _STEP if is_step else AXES[axis], text.lstrip("+") if is_step else text, rates
            )
            if isinstance(number, Unreadable):
                raise RefusedError(*number)
            numbers[part] = number
    try:
        return Range.model_validate(numbers)
    except ValueError:
        example = "{from: 0.8, to: 1.2, step: 0.1}"
        remedy = f"Write {example}, rising, or give a count of 2 or more in place of the step"
        raise RefusedError("this is not a range", remedy) from None


def count_values(name: object, given: Any, rates: ExchangeRates) -> int:
    """How many values an axis is given, without listing them. What is not valid counts as one."""
    if not isinstance(given, Mapping):
        return max(len(given), 1) if isinstance(given, Sized) and pd.api.types.is_list_like(given) else 1
    try:
        return _range(axis.name, given, rates).size() if (axis := axis_named(name)) else 1
    except RefusedError:
        return 1


def _as_list(axis: str, given: Any, info: ValidationInfo) -> list[Any]:
    if isinstance(given, Mapping):
        return _range(axis, given, rates_of(info)).values()
    if pd.api.types.is_list_like(given):
        return list(islice(given, MAX_SCENARIOS + 1))  # An iterator may have no end.
    if isinstance(filled(given), str) and "," in given and AXES[axis].kind != "text":
        cause = f"the comma in {quoted(given)} may make it one number or several"
        raise RefusedError(cause, "Write a list in square brackets, such as [0.8, 1.2]")
    return [given]


def _list_type(axis: str) -> Any:
    """A list of the axis's values, a range of them, or just one."""
    as_list = BeforeValidator(partial(_as_list, axis))
    return Annotated[list[value_type(axis)], Field(min_length=1), as_list]  # type: ignore[misc]


def _sampled_type(axis: str) -> Any:
    """As a list, except that a range without a step is a Span."""

    def span_or_list(given: Any, as_list: Callable[[Any], list[Any]]) -> Span | list[Any]:
        if isinstance(given, Mapping) and given.keys() == {"from", "to"} and AXES[axis].kind != "text":
            if None in (ends := as_list([given["from"], given["to"]])):
                raise RefusedError("a range needs a number at each end", "List the values instead")
            return Span(*sorted(ends))
        return as_list(given)

    return Annotated[_list_type(axis), WrapValidator(span_or_list)]


def _refuse(fault: Unreadable, _: object) -> None:
    raise RefusedError(*fault)


@lru_cache(maxsize=256)
def _axes_model(
    axes: tuple[tuple[str, str | Unreadable], ...], type_of: Callable[[str], Any]
) -> type[BaseModel]:
    """A model of just these axes, as the user spelt and ordered them: the order names the scenarios."""
    fields: dict[str, Any] = {}
    firsts: dict[str, str] = {}
    for at, (name, axis) in enumerate(axes):
        if isinstance(axis, str) and (first := firsts.setdefault(axis, name)) != name:
            cause = f"it is given twice, as {quoted(first, 100)} and {quoted(name, 100)}"
            axis = Unreadable(cause, "Keep one of the two")
        kind = (
            type_of(axis)
            if isinstance(axis, str)
            else Annotated[None, BeforeValidator(partial(_refuse, axis))]
        )
        fields[f"axis_{at}"] = kind, Field(validation_alias=name)
    return create_model("Axes", **fields)


def _by_axis(type_of: Callable[[str], Any], given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    found = {name: info.context.axis(name) if info.context else axis_in(None, name) for name in given}
    axes = [axis for axis in found.values() if isinstance(axis, str)]
    if info.context and info.field_name != "base":
        info.context.named.update(axes)
    read = _axes_model(tuple(found.items()), type_of).model_validate(given, context=info.context)
    return dict(zip(axes, vars(read).values(), strict=True))


Entries = Annotated[
    dict[Annotated[str, BeforeValidator(str)], Any],
    BeforeValidator(lambda given: {} if given is None else given),
]
AxisSettings = Annotated[Entries, AfterValidator(partial(_by_axis, value_type))]
AxisLists = Annotated[Entries, AfterValidator(partial(_by_axis, _list_type))]
_FILLED = Field(min_length=1)


class Sample(BaseModel, extra="forbid"):
    count: int = Field(ge=1, strict=True)
    seed: int = Field(default=0, ge=0, strict=True)
    axes: Annotated[Entries, _FILLED, AfterValidator(partial(_by_axis, _sampled_type))]


class Sections(BaseModel, extra="forbid"):
    base: AxisSettings = {}
    scenarios: Annotated[dict[Annotated[str, BeforeValidator(str)], AxisSettings], _FILLED] = {}
    one_at_a_time: Annotated[AxisLists, _FILLED] = {}
    product: Annotated[AxisLists, _FILLED] = {}
    sample: Sample = Sample.model_construct(count=0, axes={})
    table: Annotated[Any, BeforeValidator(filled)] = None  # a DataFrame or a file's name
