"""The solver's options, and how any set of options is checked and its faults put into words."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Annotated, get_type_hints

from pydantic import AfterValidator, Field, SkipValidation, TypeAdapter, ValidationError

from lsnd.errors import Finding, did_you_mean

ALGORITHMS = ("annealing", "paper")


@dataclass(frozen=True)
class Message:
    """What to say of a value that its annotation refuses. The value takes the place of {} in `cause`."""

    cause: str
    remedy: str | None = None  # None for the validator's own
    option: str | None = None


def one_of(names: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in names:
            raise ValueError(did_you_mean(name, names))
        return name

    return AfterValidator(check)


def faults(options: object) -> Iterator[Finding]:
    """A finding for each field of a dataclass that breaks its annotation."""
    try:
        TypeAdapter(type(options)).validate_python(vars(options))
    except ValidationError as refused:
        hints = get_type_hints(type(options), include_extras=True)
        for error in refused.errors():
            name = str(error["loc"][0])
            message = getattr(hints[name], "__metadata__", [Message(f"{name} is {{!r}}")])[-1]
            remedy = message.remedy or error["msg"].removeprefix("Value error, ")
            yield Finding(message.cause.format(error["input"]), remedy, message.option)


@dataclass(frozen=True)
class Options:
    """How to solve. Together with the inputs, the settings and the solver's version, these name a result."""

    seed: Annotated[
        int,
        Field(strict=True, ge=0, le=2**63 - 1),
        Message("the seed is {}", "Give a whole number from 0 to 2^63 − 1"),
    ] = 0
    budget: Annotated[
        int | None,
        Field(strict=True, ge=1, le=2**63 - 1),
        Message("the budget is {}", "Give a whole number of moves, 1 or more"),
    ] = None
    time_limit_s: Annotated[
        float | None,
        Field(strict=True, gt=0, lt=1e9),
        Message("the time limit is {}", "Give a number of seconds above 0"),
    ] = None
    prove: SkipValidation[bool] = False
    algorithm: Annotated[str, one_of(ALGORITHMS), Message("{!r} is not an algorithm")] = "annealing"
