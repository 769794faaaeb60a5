"""Contracts, owned ships, a port's own hours and changes to today, on the network worked with a pencil."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lsnd_core.model.design import Design, canonical
from lsnd_core.pricing.changes import count_changes
from lsnd_core.pricing.statement import price
from tests.core.network.pencil import NAN, PLAN, PROBLEM, A, B, D, H, with_big_ship, with_parameters

USUAL = price(PROBLEM, PLAN)


def with_lots(**columns):
    return replace(PROBLEM, lots=PROBLEM.lots._replace(**{k: np.array(v, float) for k, v in columns.items()}))


def test_each_contract_that_falls_short_is_named_with_the_reason():
    assert price(with_lots(min_teu=[500, 5000, 0, 0]), PLAN).faults == []
    assert price(with_lots(min_teu=[600, 0, 10, 80]), PLAN).faults == [
        "A to B carries 500 TEU of a min_teu of 600 (leg full)",
        "B to A carries 0 TEU of a min_teu of 10",
        "A to D carries 0 TEU of a min_teu of 50 (port not called)",
    ]


def test_a_lot_pays_its_own_price_for_rejection():
    lines = price(with_lots(rejection_usd_per_teu=[1000, 7, NAN, 0]), PLAN).lines
    assert lines["rejection"] == -(200 * 1000 + 100 * 100)


@pytest.mark.parametrize(
    ("owned", "use", "usd_per_day"),
    [(1, (1, 1, 0), [14_000, 6_000, 0]), (3, (2, 0, 1), [4_000, 12_000, -2_000])],
)
def test_owned_ships_sail_first(owned, use, usd_per_day):
    week = price(with_big_ship(owned=owned, owned_usd_per_day=6_000, idle_usd_per_day=-2_000), PLAN)
    assert week.fleet == [use, (0, 1, 0)]
    assert [week.lines[line] / -7 for line in ("charter", "owned_ships", "idle_ships")] == usd_per_day
    assert week.service_usd[0] == USUAL.service_usd[0] - 7 * 4_000 * use[0]


def test_owning_ships_at_blank_rates_changes_no_profit():
    assert price(with_big_ship(owned=3), PLAN).profit_usd == pytest.approx(USUAL.profit_usd)
    assert "owned_ships" not in USUAL.lines


def test_a_port_has_its_own_pilotage_and_handling():
    own = {"port_pilotage_h": [3, NAN, NAN, NAN], "port_handling_teu_per_h": [NAN, NAN, NAN, 250]}
    trunk = price(replace(PROBLEM, **{name: np.array(values) for name, values in own.items()}), PLAN).legs[0]
    assert [leg.departure_h - leg.arrival_h for leg in trunk] == pytest.approx([24 + 6 + 15, 24 + 6])


def test_a_closed_port_and_too_many_changes_are_faults():
    problem = replace(with_parameters(max_changes=2), today=(Design((A, D, H)),), closed_ports=frozenset({B}))
    week = price(problem, PLAN)
    assert week.changes == 3
    assert week.faults == [
        "the plan adds or drops 3 of today's calls, and max_changes is 2",
        "service 1 (small): B is closed",
    ]


def fewest_steps(today, wanted):
    """Drop calls from both networks in every way. The shortest way leads through the largest in common."""

    def parts(network):
        found = {tuple(sorted(canonical(one) for one in network if one))}
        waiting = list(found)
        for each in waiting:
            for at, one in enumerate(each):
                for call in range(len(one)):
                    rest = [canonical(left)] if (left := one[:call] + one[call + 1 :]) else []
                    if (smaller := tuple(sorted([*each[:at], *rest, *each[at + 1 :]]))) not in found:
                        found.add(smaller)
                        waiting.append(smaller)
        return found

    kept = max(sum(map(len, each)) for each in parts(today) & parts(wanted))
    return sum(map(len, today)) + sum(map(len, wanted)) - 2 * kept


NETWORKS = st.lists(st.lists(st.integers(0, 4), min_size=2, max_size=4).map(tuple), max_size=3)


@given(NETWORKS, NETWORKS)
def test_changes_are_counted_the_shortest_way(today, wanted):
    assert count_changes(today, wanted) == fewest_steps(today, wanted)


def test_a_moved_call_is_two_changes_wherever_the_rotation_is_written_to_start():
    assert count_changes([(0, 1, 2, 3, 4)], [(3, 4, 0, 1, 2)]) == 0
    assert count_changes([(0, 1, 2, 3, 4)], [(3, 1, 4, 0, 2)]) == 2
