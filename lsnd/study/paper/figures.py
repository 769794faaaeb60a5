"""A plan's figures, in the one form that all sources share."""

from typing import NamedTuple

from lsnd_core.model.constants import HOURS_PER_WEEK
from lsnd_core.model.plan import Service
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced


class Figures(NamedTuple):
    """None stands for what a source does not give."""

    rotation: tuple[str, ...]
    vessel_class: str
    ships: int
    speed_eca_kn: float
    speed_open_kn: float
    profit_usd: float
    cost_usd: float | None  # as the paper counts it: charter, call fees, fuel and carbon
    fuel_usd: float
    co2_t: float
    round_trip_h: float | None = None  # without waiting
    teu: float | None = None
    mean_speed_kn: float | None = None
    faults: tuple[str, ...] | None = None  # the rules of the physical model that the plan breaks


def described(problem: Problem, service: Service) -> tuple[tuple[str, ...], str, int, float, float]:
    """The first five figures."""
    rotation = tuple(problem.ports[port] for port in service.rotation)
    name = problem.vessels[service.vessel].name
    return rotation, name, service.ships, service.speed_eca_kn, service.speed_open_kn


def physical(problem: Problem, priced: Priced) -> Figures:
    service, statement = priced.plan.services[0], priced.statement
    lines, legs = statement.lines, statement.legs[0]
    return Figures(
        *described(problem, service),
        profit_usd=statement.profit_usd,
        cost_usd=lines["freight"] + lines["loading"] + lines["discharge"] - statement.profit_usd,
        fuel_usd=-(lines["open_sea_fuel"] + lines["eca_fuel"] + lines["aux_fuel"]),
        co2_t=statement.co2_t,
        round_trip_h=HOURS_PER_WEEK * service.ships - legs[-1].waiting_h,
        teu=statement.teu,
        mean_speed_kn=sum(leg.open_nm + leg.eca_nm for leg in legs) / sum(leg.sailing_h for leg in legs),
        faults=tuple(statement.faults),
    )
