"""The IMO's carbon intensity indicator, of a ship that sails one service all year."""

from collections.abc import Iterator
from typing import NamedTuple

from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import RATINGS, Law

ROUNDING = 1e-6  # the share by which a rating's bound, or a cap on CO2, may be passed


class Cii(NamedTuple):
    attained: float  # grams of CO2 for a mile and a tonne of deadweight
    required: float  # in the scenario's year
    rating: str
    ratings: dict[int, str]  # of that year, and of each later one for which the reduction is set


def rated(law: Law, year: int, dwt: float | None, co2_t: float, nm: float) -> Cii | None:
    """None for a ship without a deadweight, or that sails no miles."""
    if not dwt or not nm:
        return None
    attained, ratings = 1e6 * co2_t / (dwt * nm), {}
    for when, reduction in ((year, law.cii_reduction_share), *law.cii_later_reductions):
        ratio = attained / law.cii_required(dwt, reduction) / (1 + ROUNDING)
        ratings[when] = next((rating for rating in RATINGS if ratio <= law.cii_ratio(rating)), RATINGS[-1])
    return Cii(attained, law.cii_required(dwt), ratings[year], ratings)


def rating_faults(problem: Problem, cii: Cii | None) -> Iterator[str]:
    least, year = problem.parameters.min_cii_rating, problem.parameters.year
    if least and cii and RATINGS.index(cii.rating) > RATINGS.index(least):
        yield (
            f"its CII is {cii.attained:.3f}, rated {cii.rating} in {year}, and min_cii_rating is {least}, "
            f"which allows {cii.required * problem.law.cii_ratio(least):.3f}"
        )
