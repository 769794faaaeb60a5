"""What a user may choose about a refresh."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from math import inf

from lsnd.errors import Finding, InputError, did_you_mean
from lsnd.inputs.findings import Findings
from lsnd.inputs.prices.columns import OPTIONS, Chosen
from lsnd.inputs.prices.read import DATE_ORDERS
from lsnd.inputs.tables.dates import parse_dates
from lsnd.inputs.tables.numbers import Unreadable


@dataclass(frozen=True)
class Rules:
    open_sea_column: str | None = None
    eca_column: str | None = None
    carbon_column: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    as_of: str | date | None = None
    since: str | date | None = None
    threshold_pct: float = 2.0
    switching_cost_usd: float = 0.0
    max_age_days: int = 14
    max_jump: float = 4.0
    timeout_s: float = 30.0

    @property
    def columns(self) -> Chosen:
        chosen = self.date_column, self.open_sea_column, self.eca_column, self.carbon_column
        return dict(zip(OPTIONS, chosen, strict=True))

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

    def faults(self) -> Iterator[Finding]:
        for option, value, least, meaning in (
            ("--threshold", self.threshold_pct, 0, "a percentage"),
            ("--switching-cost", self.switching_cost_usd, 0, "USD a week"),
            ("--max-age-days", self.max_age_days, 0, "a number of days"),
            ("--max-jump", self.max_jump, 1, "a factor"),
        ):
            if not least <= value < inf:
                yield Finding(f"{value} is out of range", f"Give {meaning}, {least} or more", option)
        if not 0 < self.timeout_s <= 86_400:
            yield Finding(f"{self.timeout_s} is out of range", "Give seconds, up to a day", "--timeout")
        if self.date_order and self.date_order not in DATE_ORDERS:
            remedy = did_you_mean(self.date_order, DATE_ORDERS)
            yield Finding(f"{self.date_order!r} is not an order", remedy, "--date-order")
        yield from self._date_faults()

    def _date_faults(self) -> Iterator[Finding]:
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
