"""From a flow on blended options to whole choices that fit the fleet."""

import math
from typing import NamedTuple

import highspy
import numpy as np

from lsnd_core.highs import new_highs, run
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.network.exact.flow import WHOLE, Flow, FlowProgram, Mask

_MOST_NODES = 300
_SETTLED_AT_ONCE = 0.4  # of the services whose class is still open


class Cap(NamedTuple):
    """A limit on the options' CO2 together, which may be passed for a fine."""

    co2_t: Floats  # [option]
    most_t: float
    fine_usd_per_t: float


def allot(program: FlowProgram, allowed: Mask, costs: Floats, cap: Cap | None = None) -> Ints | None:
    """An option for each service, as cheap as can be found within the fleet; None if none fits."""
    services, numbers = len(program.rotations), np.flatnonzero(allowed)
    ranked = numbers[np.lexsort((costs[numbers], program.service[numbers]))]
    cheapest: Ints = ranked[np.unique(program.service[ranked], return_index=True)[1]]
    if len(cheapest) < services:
        return None
    used = np.bincount(program.vessel[cheapest], program.ships[cheapest], len(program.available))
    if (used <= program.available).all() and (cap is None or cap.co2_t[cheapest].sum() <= cap.most_t):
        return cheapest
    highs, size = new_highs(mip_rel_gap=0.0, mip_abs_gap=0.01), len(numbers)
    lower, upper = np.append(np.ones(services), 0 * used), np.append(np.ones(services), program.available)
    highs.addRows(len(lower), lower, upper, 0, [], [], [])
    rows = np.column_stack([program.service, services + program.vessel])[numbers].ravel()
    amounts = np.column_stack([np.ones(size), program.ships[numbers]]).ravel()
    highs.addCols(
        size, costs[numbers], np.zeros(size), np.ones(size), 2 * size, 2 * np.arange(size), rows, amounts
    )
    highs.changeColsIntegrality(size, np.arange(size), np.ones(size, np.uint8))
    if cap:
        highs.addCol(cap.fine_usd_per_t, 0.0, np.inf, 0, [], [])
        highs.addRow(-np.inf, cap.most_t, size + 1, np.arange(size + 1), np.append(cap.co2_t[numbers], -1.0))
    for most_nodes in _MOST_NODES, highspy.kHighsIInf:  # Whether anything fits has to be settled.
        highs.setOptionValue("mip_max_nodes", most_nodes)
        status = run(highs)
        program.work += 3_000_000 + 100_000 * max(highs.getInfo().mip_node_count, 0)
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            return numbers[np.array(highs.getSolution().col_value[:size]) > 0.5]
        highs.setOptionValue("mip_max_improving_sols", 1)
    raise ArithmeticError(f"HiGHS could not share out the fleet: {status}")


def any_fit(program: FlowProgram, allowed: Mask) -> Ints | None:
    return allot(program, allowed, np.zeros(len(allowed)))


def fitted(program: FlowProgram, allowed: Mask, flow: Flow) -> Ints | None:
    """The options that carry this flow at least cost, counting what they have no room or time for."""
    owning_usd = flow.owning_usd[program.vessel] * program.ships
    return allot(program, allowed, _carrying_usd(program, allowed, flow.teu) + owning_usd)


def within_co2_limits(
    program: FlowProgram, teu: Floats, most_t: float | None, fine_usd_per_t: float
) -> Ints | None:
    """As `fitted`, with a fine on CO2 over a cap or over what a service's rating allows."""
    options, cargo = program.options, program.cargo
    allowed, handling_h = np.ones(len(options), bool), cargo.use(cargo.on_all_paths(teu))[cargo.legs :]
    co2_t = np.array([option.co2_t(handling_h[option.service]) for option in options])
    over_t = np.maximum(co2_t - [option.trip.most_co2_t for option in options], 0.0)
    cap = None if most_t is None else Cap(co2_t, most_t, fine_usd_per_t)
    return allot(program, allowed, _carrying_usd(program, allowed, teu) + fine_usd_per_t * over_t, cap)


def _carrying_usd(program: FlowProgram, allowed: Mask, teu: Floats) -> Floats:
    calls, cargo = program.calls, program.cargo
    teu = cargo.on_all_paths(teu)
    use = cargo.use(teu)
    worth = cargo.use(teu * cargo.gain_usd) / np.maximum(use, WHOLE)  # of a slot, or an hour, in use
    costs = np.zeros(len(allowed))
    for number in np.flatnonzero(allowed).tolist():
        option = program.options[number]
        legs, hours = calls.legs_of(option.service), cargo.legs + option.service
        no_room_usd = (np.maximum(use[legs] - option.trip.ship.capacity_teu, 0.0) * worth[legs]).max()
        no_time_usd = max(use[hours] + option.trip.fastest_h - option.free_h, 0.0) * worth[hours]
        costs[number] = option.usd(use[hours]) + max(no_room_usd, no_time_usd)
    return costs


def with_classes_settled(program: FlowProgram, allowed: Mask, share: Floats) -> Mask | None:
    """Holds the services that are surest of their class to it. None if no class is blended."""
    class_share, class_allowed = np.zeros((2, len(program.rotations), len(program.available)))
    np.add.at(class_share, (program.service, program.vessel), share)
    np.add.at(class_allowed, (program.service, program.vessel), allowed)
    sureness, favourite = class_share.max(axis=1), class_share.argmax(axis=1)
    if sureness.min() > 1 - WHOLE:
        return None
    still_open = np.flatnonzero(np.count_nonzero(class_allowed, axis=1) > 1)
    count = max(math.ceil(_SETTLED_AT_ONCE * len(still_open)), 1 + sum(sureness[still_open] > 1 - WHOLE))
    settled = still_open[np.argsort(-sureness[still_open], kind="stable")[:count]]
    is_favourite = program.vessel == favourite[program.service]
    kept: Mask = allowed & (~np.isin(program.service, settled) | is_favourite)
    return kept


def halves(program: FlowProgram, allowed: Mask, share: Floats) -> tuple[Mask, Mask]:
    """Split the options of the most blended service, by class, ships or route. The likelier half is first."""
    services, service = len(program.rotations), program.service
    used = allowed & (share > WHOLE)
    for measure in program.capacity_teu, program.vessel, program.ships, program.fastest_h:
        mean = np.bincount(service, share * measure, services)
        low = measure <= mean[service]
        both_sides = np.minimum(*(np.bincount(service, used & side, services) for side in (low, ~low))) > 0
        if both_sides.any():
            blend = np.minimum(*(np.bincount(service, share * side, services) for side in (low, ~low)))
            size = np.bincount(service, share * program.capacity_teu, services)
            own = service == (both_sides * blend * size).argmax()
            break
    else:  # Nothing is blended, so any split will do.
        own = service == np.bincount(service, allowed).argmax()
        low = np.arange(len(share)) == (own & allowed).argmax()
    first, second = allowed & (low | ~own), allowed & (~low | ~own)
    return (first, second) if share[own & low].sum() >= 0.5 else (second, first)
