"""The share of what a ship burns that falls under the regional charges, the EU ETS and FuelEU."""

from typing import NamedTuple

from lsnd_core.model.design import Rotation
from lsnd_core.model.problem import Problem
from lsnd_core.model.regulation import INSIDE, SKIPPED


class Shares(NamedTuple):
    calls: list[float]  # from arrival to departure
    legs: list[float]  # from each call to the next, waiting included


def shares_of(problem: Problem, rotation: Rotation) -> Shares:
    if problem.port_scope is None:
        return Shares([0.0] * len(rotation), [0.0] * len(rotation))
    scopes = problem.port_scope[list(rotation)].tolist()
    left, reached = _was_inside(scopes), _was_inside(scopes[:1] + scopes[:0:-1])[::-1]
    legs = [voyage_share(problem, *ends) for ends in zip(left, reached, strict=True)]
    calls = [
        leg if scope == SKIPPED else float(scope == INSIDE) for scope, leg in zip(scopes, legs, strict=True)
    ]
    return Shares(calls, legs)


def voyage_share(problem: Problem, starts_inside: bool, ends_inside: bool) -> float:
    return float(starts_inside) if starts_inside == ends_inside else problem.law.one_end_share


def _was_inside(scopes: list[int]) -> list[bool]:
    """For each call of a cycle, whether the last port of call so far is in the EEA."""
    is_inside, seen = False, []
    for scope in scopes * 2:
        is_inside = is_inside if scope == SKIPPED else scope == INSIDE
        seen.append(is_inside)
    return seen[len(scopes) :]
