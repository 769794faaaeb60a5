"""Where a service waits."""

import math

from lsnd_core.costs.rotation import rotation_prices
from lsnd_core.model.constants import SLACK_TEU
from lsnd_core.model.design import Design
from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Problem
from lsnd_core.pricing.passages import buffer_shares_h
from lsnd_core.pricing.voyage import SailedLeg


def least_waits_h(problem: Problem, service: Service, design: Design) -> list[float]:
    """Each leg's share of the buffer, or the wait that its design gives if that is longer."""
    shares_h = buffer_shares_h(problem, [leg.passage for leg in service.legs])
    if not design.legs:
        return shares_h
    return [max(share_h, leg.waiting_h or 0.0) for share_h, leg in zip(shares_h, design.legs, strict=True)]


def spare_h(voyage: list[SailedLeg], least_h: list[float]) -> float:
    """The hours of a round trip that may be waited on any leg."""
    return max(0.0, sum(leg.waiting_h for leg in voyage) - sum(least_h))


def waits_cheaply(problem: Problem, service: Service) -> list[bool]:
    """For each leg, whether waiting costs no more there than on any other."""
    if problem.port_scope is None:
        return [True] * len(service.legs)
    prices = rotation_prices(problem, service.vessel, Design(service.rotation))
    return [not extra_usd for extra_usd in prices.wait_extra_usd_per_h]


def on_emptiest_legs(voyage: list[SailedLeg], least_h: list[float], is_cheap: list[bool]) -> list[float]:
    """Each leg's wait, with the spare hours shared by the cheap legs that have the least cargo aboard."""
    aboard_teu = [leg.aboard_teu if cheap else math.inf for leg, cheap in zip(voyage, is_cheap, strict=True)]
    is_emptiest = [teu <= min(aboard_teu) + SLACK_TEU for teu in aboard_teu]
    each_h = spare_h(voyage, least_h) / sum(is_emptiest)
    return [hours + each_h * takes for hours, takes in zip(least_h, is_emptiest, strict=True)]


def with_waits(service: Service, waits_h: list[float], start_h: float) -> Service:
    legs = (leg._replace(waiting_h=hours) for leg, hours in zip(service.legs, waits_h, strict=True))
    return service._replace(legs=tuple(legs), start_h=start_h)
