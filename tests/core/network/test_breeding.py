from random import Random
from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd_core.model.design import Design
from lsnd_core.network.search.breeding import Member, Pool, thinned
from tests.core.network.cases import random_network, random_network_problem


def member(profit_usd, *designs):
    return Member(designs, SimpleNamespace(profit_usd=profit_usd))


def profits(pool):
    return [each.flow.profit_usd for each in pool.members]


def test_the_pool_keeps_the_best_of_networks_that_are_alike_and_drops_the_worst_when_full():
    pool, trunk = Pool(2), Design(tuple(range(8)), 0)
    pool.offer(member(5, trunk))
    pool.offer(member(4, trunk, Design((0, 9), 0)))
    assert profits(pool) == [5]
    pool.offer(member(6, trunk, Design((0, 9), 0)))
    pool.offer(member(1, Design((1, 2), 0)))
    assert profits(pool) == [6, 1]
    pool.offer(member(2, trunk._replace(vessel=1)))
    assert profits(pool) == [6, 2]


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_offspring_keep_the_locks_and_take_every_other_service_from_a_parent(seed):
    problem, lock = random_network_problem(seed, 8), Design((0, 1), 0, locked=True)
    pool, dice = Pool(2), Random(seed)
    for number in range(2):
        pool.offer(member(number, lock, *random_network(seed + number, problem)))
    child = pool.offspring(problem, dice)
    assert child.count(lock) == 1
    assert set(child) <= {design for each in pool.members for design in each.network}
    while len(child) > 1:
        child = thinned(child, dice)
    assert child == (lock,)
