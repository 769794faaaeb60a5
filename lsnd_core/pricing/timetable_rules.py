"""The rules on a service's speeds, waits and start. A fault of one leg names it."""

from collections.abc import Iterator

from lsnd_core.model.constants import HOURS_PER_WEEK, SLACK_H, SLACK_KN
from lsnd_core.model.design import leg_ends
from lsnd_core.model.plan import Leg, Service
from lsnd_core.model.problem import Problem, SpeedRule, Vessel
from lsnd_core.pricing.passages import buffer_shares_h
from lsnd_core.pricing.voyage import SailedLeg


def leg_name(problem: Problem, service: Service, call: int) -> str:
    start, end = leg_ends(service.rotation)[call]
    return f"leg {call} from {problem.ports[start]} to {problem.ports[end]}"


def speed_faults(problem: Problem, service: Service) -> Iterator[str]:
    vessel, legs = problem.vessels[service.vessel], service.legs
    if len({(leg.speed_eca_kn, leg.speed_open_kn) for leg in legs}) == 1:
        yield from _leg_speed_faults(problem, vessel, legs[0])
        return
    for call, leg in enumerate(legs):
        for fault in _leg_speed_faults(problem, vessel, leg):
            yield f"on {leg_name(problem, service, call)}, {fault}"
        if problem.speed_rule == SpeedRule.ONE and abs(leg.speed_open_kn - legs[0].speed_open_kn) > SLACK_KN:
            yield (
                f"{leg_name(problem, service, call)} is sailed at {leg.speed_open_kn:g} kn and leg 0 at "
                f"{legs[0].speed_open_kn:g} kn, and the method allows {problem.speed_rule}"
            )


def _leg_speed_faults(problem: Problem, vessel: Vessel, leg: Leg) -> Iterator[str]:
    eca, open_sea = leg.speed_eca_kn, leg.speed_open_kn
    for speed in sorted({eca, open_sea}):
        if not vessel.min_speed_kn - SLACK_KN <= speed <= vessel.max_speed_kn + SLACK_KN:
            limits = f"{vessel.min_speed_kn:g} to {vessel.max_speed_kn:g} kn"
            yield f"{speed:g} kn is outside {vessel.name}'s {limits}"
    if eca > open_sea + SLACK_KN:
        yield f"the ECA speed, {eca:g} kn, is above the open-sea speed, {open_sea:g} kn"
    if problem.speed_rule != SpeedRule.TWO and abs(eca - open_sea) > SLACK_KN:
        yield f"the speeds differ, and the method allows {problem.speed_rule}"
    if problem.speed_rule == SpeedRule.DESIGN and abs(open_sea - vessel.design_speed_kn) > SLACK_KN:
        yield f"{open_sea:g} kn is not the design speed, {vessel.design_speed_kn:g} kn"


def wait_faults(
    problem: Problem, service: Service, legs: list[SailedLeg], *, pooled_buffer: bool
) -> Iterator[str]:
    """The last leg waits whatever the ships' weeks leave, so an overrun shows as too short a wait there."""
    if not 0 <= service.start_h < HOURS_PER_WEEK:
        yield f"start_h is {service.start_h:g}, and must be from 0 to under {HOURS_PER_WEEK:g}"
    if not legs:
        return
    shares_h = buffer_shares_h(problem, [leg.passage for leg in service.legs])
    if pooled_buffer:
        shares_h = [0.0] * (len(legs) - 1) + [problem.parameters.buffer_h]
    for call, (leg, share_h) in enumerate(zip(legs[:-1], shares_h, strict=False)):
        if not leg.waiting_h >= share_h - SLACK_H:
            least = f"its share of buffer_h is {share_h:,.2f} h" if share_h else "no wait can be negative"
            yield f"{leg_name(problem, service, call)} waits {leg.waiting_h:,.2f} h, and {least}"
    overrun_h = max(shares_h[-1], service.legs[-1].waiting_h) - legs[-1].waiting_h
    if overrun_h > SLACK_H:
        allowed_h, stays_h = HOURS_PER_WEEK * service.ships, len(legs) * problem.parameters.call_h
        ships = "1 ship allows" if service.ships == 1 else f"{service.ships} ships allow"
        stays = f" ({len(legs)} calls take {stays_h:,.0f} h)" if stays_h else ""
        yield (
            f"the round trip takes {allowed_h + overrun_h:,.1f} h{stays}, and {ships} {allowed_h:,.0f} h"
            + _most_time_lost(problem, service, legs, shares_h)
        )


def _most_time_lost(problem: Problem, service: Service, legs: list[SailedLeg], shares_h: list[float]) -> str:
    """The leg that could save the most, by waiting less or by sailing as fast as the service's fastest."""
    eca_kn, open_kn = max(leg.speed_eca_kn for leg in legs), max(leg.speed_open_kn for leg in legs)
    lost_h = [
        given.waiting_h - share_h + leg.sailing_h - leg.eca_nm / eca_kn - leg.open_nm / open_kn
        for given, leg, share_h in zip(service.legs, legs, shares_h, strict=True)
    ]
    if max(lost_h) <= SLACK_H:
        return ""
    call = lost_h.index(max(lost_h))
    return (
        f", with most to save on {leg_name(problem, service, call)}, which sails for "
        f"{legs[call].sailing_h:,.1f} h and waits {service.legs[call].waiting_h:,.1f} h"
    )
