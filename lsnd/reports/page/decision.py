"""What the page leads with: what to sail, and how that compares with today's service."""

from typing import NamedTuple

from lsnd.reports.measures import Row
from lsnd.reports.wording.plans import fleet, stopped_early, was_given
from lsnd.reports.wording.text import gap_pct, money, number
from lsnd.study.plans.designs import describe, named_identity
from lsnd.text import count
from lsnd_core.model.problem import TIE_USD
from lsnd_core.solution import Priced

Measures = tuple[float | None, ...]  # one for each of _KINDS

_KINDS = (
    ("Profit", "USD a week", 0, 1),
    ("Cargo", "TEU a week", 0, 1),
    ("CO2", "tonnes a week", 0, -1),
    ("CO2 per TEU", "kg", 0, -1),
    ("Transit", "days on average", 1, -1),
)
_SLOWER_DAYS = 1.0


class Figure(NamedTuple):
    name: str
    unit: str
    decimals: int
    better: int  # 1 if more is better, −1 if less is
    value: float | None
    before: float | None

    @property
    def change_pct(self) -> float | None:
        """None where a percentage would mislead: from nothing, or from a loss."""
        if self.value is None or self.before is None or self.before <= 0:
            return None
        return 100 * (self.value / self.before - 1)


def headline(result: Row) -> str:
    if result["profit_usd"] is None:
        return "There is no plan"
    if result["is_network"]:
        return _network_headline(result)
    service = result["services"][0]
    ships = fleet(service["ships"], service["vessel_class"])
    loop = f"a weekly loop of {count(len(set(service['rotation'])), 'port')}"
    if was_given(result):
        return f"The plan as given: {ships} on {loop}"
    if result["profit_usd"] < 0:
        return f"No service found earns money; {ships} on {loop} loses least"
    return f"Keep today's service: {ships} on {loop}" if is_today(result) else f"Sail {ships} on {loop}"


def _network_headline(result: Row) -> str:
    sailed = describe(result["services"])
    if was_given(result):
        return f"The network as given: {sailed}"
    if not result["services"]:
        return "Sail nothing: no service found pays its way"
    return f"Keep today's network: {sailed}" if is_today(result) else f"Sail {sailed}"


def is_today(result: Row) -> bool:
    today = result["today"]
    if not today or abs(result["profit_usd"] - today["profit_usd"]) > TIE_USD:
        return False
    return named_identity(today["services"]) == named_identity(result["services"])


def lede(result: Row) -> str:
    profit, co2_t, today = result["profit_usd"], result["co2_t"], result["today"]
    if profit is None:
        return f"Scenario {result['name']} is {result['status']}: {result['error']}."
    earns = f"It {'loses' if profit < 0 else 'earns'} {money(profit)} a week"
    emits = f"emits {number(co2_t)} tonnes of CO2"
    if not today or is_today(result):
        return f"{earns} and {emits}." + " No better plan was found." * _searched_in_vain(result)
    gain, more = profit - today["profit_usd"], co2_t - today["co2_t"]
    sailed = "network" if result["is_network"] else "service"
    down, up = ("less", "more") if profit >= 0 else ("worse", "better")
    return (
        f"{earns}, {money(gain)} {down if gain < 0 else up} than today's {sailed}. "
        f"It {emits} a week, {number(abs(more))} {'fewer' if more < 0 else 'more'} than today."
    )


def measure_result(result: Row) -> Measures:
    loads = [(lot["teu"], lot["transit_days"]) for lot in result["cargo"]]
    return _measures(result["profit_usd"], result["co2_t"], loads)


def measure_plan(priced: Priced) -> Measures:
    plan, week = priced
    loads = [(lot.teu, days) for lot, days in zip(plan.cargo, week.transit_days, strict=True)]
    return _measures(week.profit_usd, week.co2_t, loads)


def figures(now: Measures, before: Measures | None) -> list[Figure]:
    return [Figure(*kind, now[at], before[at] if before else None) for at, kind in enumerate(_KINDS)]


def cautions(info: Row, result: Row, measured: list[Figure]) -> list[str]:
    """What a reader should know before acting on the headline."""
    notes = []
    if info["status"] != "completed":
        done = info["solved"] + info["reused"] + info["failed"]
        notes.append(
            f"This run is marked {info['status']}, with {done:,} of {info['scenarios']:,} scenarios done."
        )
    if result["profit_usd"] is None:
        return notes
    if stopped := stopped_early(result):
        notes.append(stopped)
    days = measured[-1]
    if days.value and days.before and days.value > days.before + _SLOWER_DAYS:
        notes.append(
            f"Cargo takes {days.value - days.before:.1f} days longer than today on average. "
            "The model puts no price on transit time, so check that customers will accept it."
        )
    if late := [lot["teu"] for lot in result["cargo"] if lot["late"]]:
        notes.append(f"{number(sum(late))} TEU a week arrive later than their target.")
    return notes


def certainty(result: Row) -> str:
    if was_given(result) and result["is_network"]:
        return "The rotations were given, and the cargo takes the best paths that they allow."
    if was_given(result):
        return "The rotation was given, and whatever it left open was chosen exactly."
    if result["is_network"] and result["method"] == "mpnw-lro":
        return "Today's rotations were kept, and only the way to sail them was chosen."
    if result["bound_usd"] is None:
        return "This is the best plan that the search found; it is not proven the best possible."
    if result["method"] == "mpnw-lro":
        return "Today's rotation was kept, and this is proven the best way to sail it."
    gap = gap_pct(result["profit_usd"], result["bound_usd"])
    return (
        f"It is proven that no plan earns more than USD {number(result['bound_usd'])}, a gap of {gap:.2f}%."
    )


def _measures(profit_usd: float, co2_t: float, loads: list[tuple[float, float]]) -> Measures:
    if not (teu := sum(amount for amount, _ in loads)):
        return profit_usd, 0.0, co2_t, None, None
    return profit_usd, teu, co2_t, 1000 * co2_t / teu, sum(amount * days for amount, days in loads) / teu


def _searched_in_vain(result: Row) -> bool:
    return is_today(result) and not was_given(result)
