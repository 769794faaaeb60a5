"""The sections of a grid, as pydantic types. Validate them with a Context."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import lru_cache, partial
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

from lsnd.errors import did_you_mean
from lsnd.inputs.grid.axes import Number, RefusedError, axis_name, value_type
from lsnd.inputs.tables.text import quoted
from lsnd.schemas.axes import AXES

MAX_SCENARIOS = 1_000_000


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

    def values(self) -> list[float]:
        """Counted in decimals, so that steps of 0.1 land on 0.3 and not beside it."""
        low, high, step = (Decimal(repr(number or 0)) for number in (self.low, self.high, self.step))
        count = self.count or int((high - low) / step + 1)
        if count > MAX_SCENARIOS:
            raise too_many(count)
        step = step or (high - low) / (count - 1)
        return [round(float(low + step * at), 10) for at in range(count)]


def _as_list(given: Any) -> list[Any]:
    if not isinstance(given, Mapping):
        return list(given) if pd.api.types.is_list_like(given) else [given]
    try:
        steps = Range.model_validate(given)
    except ValueError:
        example = "{from: 0.8, to: 1.2, step: 0.1}"
        remedy = f"Write {example}, rising, or give a count of 2 or more in place of the step"
        raise RefusedError("this is not a range", remedy) from None
    return steps.values()


def _list_type(axis: str) -> Any:
    """A list of the axis's values, a range of them, or just one."""
    return Annotated[list[value_type(axis)], Field(min_length=1), BeforeValidator(_as_list)]  # type: ignore[misc]


def _sampled_type(axis: str) -> Any:
    """As a list, except that a range without a step is a Span."""

    def span_or_list(given: Any, as_list: Callable[[Any], list[Any]]) -> Span | list[Any]:
        if isinstance(given, Mapping) and given.keys() == {"from", "to"} and AXES[axis].kind != "text":
            return Span(*sorted(as_list([given["from"], given["to"]])))
        return as_list(given)

    return Annotated[_list_type(axis), WrapValidator(span_or_list)]


def _unknown_axis(name: str, _: object) -> None:
    raise RefusedError(f"{quoted(name)} is not an axis or a parameter", did_you_mean(name, AXES))


@lru_cache(maxsize=256)
def _axes_model(names: tuple[str, ...], type_of: Callable[[str], Any]) -> type[BaseModel]:
    """A model of just these axes, as the user spelt and ordered them: the order names the scenarios."""
    fields: dict[str, Any] = {}
    for at, name in enumerate(names):
        unknown = Annotated[None, BeforeValidator(partial(_unknown_axis, name))]
        axis = axis_name(name)
        fields[f"axis_{at}"] = type_of(axis) if axis in AXES else unknown, Field(validation_alias=name)
    return create_model("Axes", **fields)


def _by_axis(type_of: Callable[[str], Any], given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    axes = [axis_name(name) for name in given]
    if info.context and info.field_name != "base":
        info.context.named.update(AXES.keys() & axes)
    read = _axes_model(tuple(given), type_of).model_validate(given, context=info.context)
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
    table: Any = None  # a DataFrame or a file's name, which the table reader checks
