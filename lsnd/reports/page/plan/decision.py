"""What the page leads with: what to sail, how that compares with today, and how sure it is."""

from collections.abc import Iterator

from lsnd.reports.measures import Row
from lsnd.reports.page.plan.key_figures import KeyFigure
from lsnd.reports.page.plan.priced import priced_services
from lsnd.reports.wording.plans import service_or_network, stopped_early, was_given
from lsnd.reports.wording.text import gap_pct, listed, money, number
from lsnd.study.plans.designs import describe, named_identity
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.transit import is_too_slow
from lsnd_core.solution import Priced

_SLOWER_DAYS = 1.0


def headline(result: Row) -> str:
    if result["profit_usd"] is None:
        return "There is no plan"
    services = result["services"]
    if was_given(result):
        return f"The plan as given: {describe(services)}"
    if not services:
        return "Sail nothing: no service found pays its way"
    if result["profit_usd"] < 0:
        return f"No plan found earns money; {describe(services)}, loses least"
    if is_today(result):
        return f"Keep today's {service_or_network(len(services))}: {describe(services)}"
    return f"Sail {describe(services)}"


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
        searched_in_vain = bool(today) and not was_given(result)
        return f"{earns} and {emits}." + " No better plan was found." * searched_in_vain
    gain, more = profit - today["profit_usd"], co2_t - today["co2_t"]
    down, up = ("less", "more") if profit >= 0 else ("worse", "better")
    sailed = service_or_network(len(today["services"]))
    return (
        f"{earns}, {money(gain)} {down if gain < 0 else up} than today's {sailed}. "
        f"It {emits} a week, {number(abs(more))} {'fewer' if more < 0 else 'more'} than today."
    )


def cautions(result: Row, figures: list[KeyFigure], problem: Problem, today: Priced | None) -> Iterator[str]:
    """What a reader should know before acting on the headline."""
    if stopped := stopped_early(result):
        yield stopped
    if today and (canals := _canals(result["services"]) - _canals(priced_services(problem, today))):
        named = listed([f"the {canal.title()} Canal" for canal in sorted(canals)])
        yield f"This plan goes through {named}, which today's ships do not use."
    days = next(figure for figure in figures if figure.name == "Transit")
    if days.value and days.before and days.value > days.before + _SLOWER_DAYS:
        slower = f"Cargo takes {days.value - days.before:.1f} days longer than today on average."
        unpriced = " The case sets no limit or price on transit time, so check that customers will accept it."
        yield slower + unpriced * (not problem.is_timed)
    if late := [lot["teu"] for lot in result["cargo"] if lot["late"]]:
        before = f", against {number(_late_teu(problem, today))} today" if today else ""
        yield f"{number(sum(late))} TEU a week arrive later than their target{before}."


def _canals(services: list[Row]) -> set[str]:
    return {
        canal for service in services for leg in service["legs"] for canal in (leg["canals"] or "").split()
    }


def _late_teu(problem: Problem, priced: Priced) -> float:
    shipments = zip(priced.plan.cargo, priced.statement.transit_days, strict=True)
    return sum(
        one.teu for one, days in shipments if is_too_slow(days, problem.lots.target_transit_days[one.lot])
    )


def certainty(result: Row) -> str:
    if was_given(result) or result["method"] == "mpnw-lro":
        rotations, them = (
            ("rotation was", "it") if len(result["services"]) == 1 else ("rotations were", "them")
        )
        fixed = f"The {rotations} given" if was_given(result) else f"Today's {rotations} kept"
        best = "proven the best way" if result["status"] == "optimal" else "the best way found"
        return f"{fixed}, and this is {best} to sail {them}."
    if result["bound_usd"] is None:
        return "This is the best plan that the search found; it is not proven the best possible."
    gap = gap_pct(result["profit_usd"], result["bound_usd"])
    return (
        f"It is proven that no plan earns more than USD {number(result['bound_usd'])}, a gap of {gap:.2f}%."
    )
