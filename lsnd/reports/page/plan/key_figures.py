"""The five figures at the top of a page, each beside today's or another run's."""

from typing import NamedTuple

from lsnd.reports.measures import Row
from lsnd_core.solution import Priced


class KeyFigure(NamedTuple):
    name: str
    unit: str
    decimals: int
    better: int  # 1 if more is better, −1 if less is
    value: float | None
    before: float | None = None

    @property
    def change_pct(self) -> float | None:
        """None where a percentage would mislead: from nothing, or from a loss."""
        if self.value is None or self.before is None or self.before <= 0:
            return None
        return 100 * (self.value / self.before - 1)


def of_result(result: Row) -> list[KeyFigure]:
    loads = [(lot["teu"], lot["transit_days"]) for lot in result["cargo"]]
    return _figures(result["profit_usd"], result["co2_t"], loads)


def of_priced(priced: Priced) -> list[KeyFigure]:
    plan, week = priced
    loads = [(lot.teu, days) for lot, days in zip(plan.cargo, week.transit_days, strict=True)]
    return _figures(week.profit_usd, week.co2_t, loads)


def compared(now: list[KeyFigure], before: list[KeyFigure] | None) -> list[KeyFigure]:
    return [new._replace(before=old.value) for new, old in zip(now, before, strict=True)] if before else now


def _figures(profit_usd: float, co2_t: float, loads: list[tuple[float, float]]) -> list[KeyFigure]:
    teu, teu_days = sum(teu for teu, _ in loads), sum(teu * days for teu, days in loads)
    return [
        KeyFigure("Profit", "USD a week", 0, 1, profit_usd),
        KeyFigure("Cargo", "TEU a week", 0, 1, teu),
        KeyFigure("CO2", "tonnes a week", 0, -1, co2_t),
        KeyFigure("CO2 per TEU", "kg", 0, -1, 1000 * co2_t / teu if teu else None),
        KeyFigure("Transit", "days on average", 1, -1, teu_days / teu if teu else None),
    ]
