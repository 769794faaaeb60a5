"""What a user may choose about a refresh."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Annotated

from pydantic import Field, FiniteFloat, SkipValidation

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.findings import Findings
from lsnd.inputs.prices.columns import Chosen
from lsnd.inputs.prices.days import DATE_ORDERS
from lsnd.inputs.tables.dates import parse_dates
from lsnd.inputs.tables.numbers import Unreadable
from lsnd.schemas.prices import DATE, PRICES
from lsnd.study.scenarios.options import Message, one_of
from lsnd_core.model.fuels import fuel_key, price_setting

ADVICE, TODAY = BASELINES = ("advice", "today")


def _range(option: str, wanted: str) -> Message:
    return Message("{} is out of range", f"Give {wanted}", option)


@dataclass(frozen=True)
class Rules:
    open_sea_column: str | None = None
    eca_column: str | None = None
    carbon_column: str | None = None
    ets_column: str | None = None
    fuel_columns: dict[str, str] | None = None  # by the fuel's name in the case
    date_column: str | None = None
    date_order: Annotated[
        Annotated[str, one_of(DATE_ORDERS)] | None, Message("{!r} is not an order", option="--date-order")
    ] = None
    as_of: SkipValidation[str | date | None] = None  # Dates are read as those of a table are.
    since: SkipValidation[str | date | None] = None
    threshold_pct: Annotated[FiniteFloat, Field(ge=0), _range("--threshold", "a percentage, 0 or more")] = 2.0
    switching_cost_usd: Annotated[
        FiniteFloat, Field(ge=0), _range("--switching-cost", "USD a week, 0 or more")
    ] = 0.0
    max_age_days: Annotated[int, Field(ge=0), _range("--max-age-days", "a number of days, 0 or more")] = 14
    max_jump: Annotated[FiniteFloat, Field(ge=1), _range("--max-jump", "a factor, 1 or more")] = 4.0
    timeout_s: Annotated[float, Field(gt=0, le=86_400), _range("--timeout", "seconds, up to a day")] = 30.0
    against: Annotated[str, one_of(BASELINES), Message("{!r} is not a baseline", option="--against")] = ADVICE

    @property
    def columns(self) -> Chosen:
        chosen = {price.name: getattr(self, price.parameter) for price in PRICES}
        fuels = {price_setting(fuel): header for fuel, header in (self.fuel_columns or {}).items()}
        return {DATE.name: self.date_column, **chosen, **fuels}

    def fuel_faults(self, fuels: Sequence[str]) -> Iterator[Finding]:
        """`fuels` are the names in the case's fuels table."""
        for name in self.fuel_columns or ():
            if fuel_key(name) not in map(fuel_key, fuels):
                remedy = did_you_mean(name, fuels) if fuels else "Give the case a fuels table"
                yield Finding(f"the case has no fuel {name!r}", remedy, "--fuel-column")

    @property
    def day(self) -> date:
        """The day that the refresh is for."""
        return _day("--as-of", self.as_of) if self.as_of else date.today()

    @property
    def until(self) -> date:
        """The last day whose prices count. Further east it may be tomorrow already."""
        return self.day + timedelta(days=0 if self.as_of else 1)

    @property
    def first_day(self) -> date | None:
        return _day("--since", self.since) if self.since else None

    def date_faults(self) -> Iterator[Finding]:
        findings = Findings()
        for option, given in (("--as-of", self.as_of), ("--since", self.since)):
            with findings.collecting():
                _day(option, given or date.today())
        if findings.errors:
            yield from findings.errors
        elif self.day > date.today() + timedelta(days=1):
            yield Finding(f"{self.day} has not come yet", "Give a past date, or none", "--as-of")
        elif self.first_day and self.first_day > self.day:
            yield Finding(f"{self.first_day} is after {self.day}", "Give an earlier date", "--since")


def _day(option: str, given: str | date) -> date:
    (moment,) = parse_dates([given])
    if isinstance(moment, Unreadable):
        raise InputError(Finding(*moment, option))
    assert isinstance(moment, datetime)
    return moment.date()
