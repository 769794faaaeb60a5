"""The paper's five claims, tested on the best plans under the physical model."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from lsnd.study.paper.figures import Figures
from lsnd_core.model.constants import TIE_USD
from lsnd_core.model.scenario import Settings

# Scenarios that the claims need and the paper prints no result for.
FURTHER_SCENARIOS: dict[str, Settings] = {
    "today's rotation": {"method": "mpnw-lro"},
    "carbon 252": {"carbon_usd_per_t": 252.0},
}
_LITTLE = 0.025  # The paper calls changes in profit of 1.65% and 2.43% little.
_LEAST_KN, _LEAST_T = 0.01, 1.0  # Smaller changes of speed and of CO2 count as none.

Best = Mapping[str, Figures]


class Check(NamedTuple):
    part: str
    holds: bool
    evidence: str


class Claim(NamedTuple):
    claim: str
    checks: tuple[Check, ...]

    @property
    def verdict(self) -> str:
        held = [check.holds for check in self.checks]
        return "holds" if all(held) else "holds in part" if any(held) else "does not hold"


def judge_claims(best: Best) -> list[Claim]:
    carbon = {"50.4": "carbon 50.4", "63": "base", "75.6": "carbon 75.6"}
    fuel = {
        "-20%": "fuel -20%",
        "-10%": "fuel -10%",
        "base": "base",
        "+10%": "fuel +10%",
        "+20%": "fuel +20%",
    }
    return [
        Claim(
            "Two speeds beat one speed, which beats design speed; all beat today's service.",
            _methods(best),
        ),
        Claim("ECAs change profit and route little, and raise CO2.", _ecas(best)),
        Claim("Profit is most sensitive to freight rates, then to demand.", _sensitivities(best)),
        Claim(
            "A higher carbon price lowers speed and CO2.",
            (
                *_slowing(best, carbon, "over the paper's range"),
                *_slowing(best, {"63": "base", "252": "carbon 252"}, "at four times the price"),
            ),
        ),
        Claim("A higher fuel price lowers speed and CO2.", _slowing(best, fuel, "over the paper's range")),
    ]


def _methods(best: Best) -> tuple[Check, ...]:
    names = {"base": "two speeds", "one speed": "one speed", "design speed": "design speed"}
    checks = []
    for upper, lower in pairwise([*names, "today's rotation"]):
        gain_usd = best[upper].profit_usd - best[lower].profit_usd
        evidence = f"{gain_usd:+,.0f} USD a week ({gain_usd / abs(best[lower].profit_usd):+.3%})"
        checks.append(Check(f"{names[upper]} over {lower}", gain_usd > TIE_USD, evidence))
    return tuple(checks)


def _ecas(best: Best) -> tuple[Check, ...]:
    none, *others = plans = [best[name] for name in ("no ECAs", "base", "ECAs at all ports")]
    changes = [plan.profit_usd / none.profit_usd - 1 for plan in others]
    same_calls = all(sorted(plan.rotation) == sorted(none.rotation) for plan in others)
    calls = (
        "the same calls" if same_calls else f"{', '.join(str(len(p.rotation)) for p in plans)} other calls"
    )
    labels = "with no ECAs", "with today's", "with ECAs at all ports"
    return (
        Check(
            "profit changes little",
            max(map(abs, changes)) < _LITTLE,
            f"against no ECAs, {changes[0]:+.2%} {labels[1]} and {changes[1]:+.2%} {labels[2]}",
        ),
        Check("the route changes little", same_calls, f"{calls} in the three scenarios"),
        Check(
            "CO2 rises",
            all(plan.co2_t > none.co2_t + _LEAST_T for plan in others),
            ", ".join(f"{plan.co2_t:,.0f} t {label}" for plan, label in zip(plans, labels, strict=True)),
        ),
    )


def _sensitivities(best: Best) -> tuple[Check, ...]:
    change = {name: plan.profit_usd / best["base"].profit_usd - 1 for name, plan in best.items()}
    rest = max(
        (name for name in best if name.startswith(("fuel", "carbon 50", "carbon 75"))),
        key=lambda name: abs(change[name]),
    )
    return tuple(
        Check(
            part,
            abs(change[upper]) > abs(change[lower]),
            f"{upper} moves profit by {change[upper]:+.1%}, {lower} by {change[lower]:+.1%}",
        )
        for part, upper, lower in (
            ("rates before demand", "rates -20%", "demand -20%"),
            ("demand before fuel and carbon", "demand -20%", rest),
        )
    )


def _slowing(best: Best, scenarios: Mapping[str, str], where: str) -> tuple[Check, ...]:
    """Each figure must be lower at the highest price than at the lowest, and rise at no step between."""
    plans, prices = [best[name] for name in scenarios.values()], ", ".join(scenarios)
    speeds, co2 = [plan.mean_speed_kn or 0.0 for plan in plans], [plan.co2_t for plan in plans]
    return (
        Check(
            f"speed falls {where}",
            _falls(speeds, _LEAST_KN),
            f"{', '.join(f'{kn:.2f}' for kn in speeds)} kn on average at {prices}",
        ),
        Check(f"CO2 falls {where}", _falls(co2, _LEAST_T), f"{'; '.join(f'{t:,.0f}' for t in co2)} t"),
    )


def _falls(values: list[float], least: float) -> bool:
    return values[-1] < values[0] - least and all(b < a + least for a, b in pairwise(values))
