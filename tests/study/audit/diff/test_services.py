from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.study.audit.diff.services import changed_parts, in_brief, service_changes
from lsnd.study.plans.designs import describe, identity, named_identity, with_ships
from lsnd_core.model.design import Design
from tests.study.audit.networks import BALTIC, IRELAND, NORDIC, SHUTTLE, services

ROTATIONS = st.lists(st.sampled_from("ABCDEF"), min_size=2, max_size=5, unique=True).map(" ".join)
NETWORKS = st.lists(st.tuples(ROTATIONS, st.sampled_from("xy"), st.integers(1, 2)), max_size=6)


def test_identity_ignores_order_starting_calls_and_ships_but_counts_twins():
    one, turned, other = Design((0, 1, 2), 0, 3), Design((1, 2, 0), 0, 4), Design((0, 3), 1, 1)
    assert identity([one, other]) == identity([other, turned]) != identity([one, one, other])
    assert identity([one]) != identity([one._replace(vessel=1)])
    assert with_ships([one, other]) == with_ships([other, one]) != with_ships([turned, other])


def test_a_network_is_described_in_a_line():
    assert describe(services(IRELAND, BALTIC)) == "2 services with 4 ships, calling at 5 ports"
    assert describe(services(IRELAND)) == "1 × Coaster 700, calling at 2 ports"
    assert describe([]) == "no services"


def test_services_are_matched_by_their_calls():
    old = services(IRELAND, BALTIC, NORDIC)
    new = services(
        ("SEGOT NOOSL DKAAR DEHAM", *NORDIC[1:]), SHUTTLE, ("PLGDN LTKLJ FIHEL DEHAM", BALTIC[1], 2)
    )
    changes = service_changes(old, new)
    assert [(one.change, one.before, one.after) for one in changes] == [
        ("dropped", 0, None),  # It shares only its hub with the shuttle.
        ("added", None, 1),
        ("changed", 1, 2),
        ("kept", 2, 0),
    ]
    assert changes[2].details == ["adds LTKLJ", "drops NLRTM, a second call at DEHAM", "ships 3 to 2"]
    assert changed_parts(changes) == ["services", "rotation", "ships"]
    assert in_brief(old, new, changes) == [
        "1 service dropped, 1 added, 1 changed, 1 kept",
        "now calls at GBFXT, LTKLJ",
        "no longer calls at IEDUB",
        "ships 6 to 5",
    ]


@settings(max_examples=60)
@given(NETWORKS, NETWORKS)
def test_every_service_is_accounted_for_once(old, new):
    changes = service_changes(services(*old), services(*new))
    assert sorted(one.before for one in changes if one.before is not None) == list(range(len(old)))
    assert sorted(one.after for one in changes if one.after is not None) == list(range(len(new)))


@settings(max_examples=60)
@given(NETWORKS, st.randoms())
def test_shuffling_a_network_changes_nothing(network, chance):
    old, new = services(*network), services(*chance.sample(network, len(network)))
    for service in new:
        service["rotation"] = service["rotation"][1:] + service["rotation"][:1]
    assert named_identity(old) == named_identity(new)
    assert in_brief(old, new, service_changes(old, new)) == []


def test_a_call_that_moves_past_a_port_called_twice_is_told():
    def details(was, now):
        old, new = ([{"rotation": list(calls), "vessel_class": "X", "ships": 2}] for calls in (was, now))
        return service_changes(old, new)[0].details

    assert details("HSMJ", "HJMTHS")[-1] == "other calls in a new order"
    assert details("HSMJ", "HSTHMJ") == ["adds T, a second call at H"]
