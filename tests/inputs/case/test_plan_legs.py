"""What a plan in JSON holds of its legs."""

import pytest

from lsnd.errors import InputError
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.plans import read_plan
from lsnd.study.plans.services import by_name, freed, from_names
from lsnd_core.model.design import Design, LegDesign

OUT, BACK = LegDesign(10, 20, 3), LegDesign(10, 10, 40)
HELD = Design((2, 0), 1, 6, start_h=30, legs=(OUT, BACK))


@pytest.fixture(scope="module")
def case(clean):
    return to_case(clean)


@pytest.fixture
def solved():
    """A result's service. Its 8,000 open miles take 600 hours."""
    miles = {"eca_nm": 100, "open_nm": 4000}
    legs = [
        {"port": "USSEA", "next_port": "CNSHA", "sailing_h": 210, **miles, **OUT._asdict()},
        {"port": "CNSHA", "next_port": "USSEA", "sailing_h": 410, **miles, **BACK._asdict()},
    ]
    fleet = {"rotation": ["USSEA", "CNSHA"], "vessel_class": "Big", "ships": 6}
    return fleet | {"speed_eca_kn": 10, "speed_open_kn": 8000 / 600, "start_h": 30, "legs": legs}


def read(service, case):
    (design,) = read_plan({"services": [service]}, case)
    return design


def test_a_result_gives_its_timetable_and_so_does_its_stored_form(case, solved):
    assert read(solved, case) == HELD
    stored = by_name(case, [HELD])
    assert from_names(case, stored) == read_plan({"services": stored}, case) == (HELD,)


def test_the_speed_that_was_edited_is_the_one_held(case, solved):
    assert read(solved | {"speed_open_kn": 15}, case) == Design((2, 0), 1, 6, 10, 15, start_h=30)
    solved["legs"][1]["speed_open_kn"] = 12
    assert read(solved, case).legs == (OUT, LegDesign(10, 12, 40))


def test_a_leg_without_a_speed_has_its_services_and_null_leaves_it_open(case, solved):
    design = read(solved | {"speed_open_kn": 15, "legs": [{}, {"speed_open_kn": 19}]}, case)
    assert (design.speed_eca_kn, [leg.speed_open_kn for leg in design.legs]) == (10, [15, 19])
    solved["legs"][0]["speed_open_kn"] = None
    design = read(solved, case)
    assert design.speed_open_kn is design.legs[0].speed_open_kn is None


def test_legs_without_speeds_give_no_waits(case, solved, caplog):
    released = [{key: leg[key] for key in leg if not key.startswith("speed")} for leg in solved["legs"]]
    assert read(solved | {"legs": released}, case).legs is None
    assert not caplog.text
    assert read(solved | {"legs": [{"waiting_h": 5}, {}]}, case).legs is None
    assert "its waits are not held" in caplog.text


def test_a_result_with_another_rotation_loses_its_legs_and_says_so(case, solved, caplog):
    assert read(solved | {"rotation": ["CNSHA", "USSEA"]}, case)[3:] == (
        10,
        8000 / 600,
        False,
        30,
        None,
        None,
    )
    assert "those of another rotation" in caplog.text


@pytest.mark.parametrize(
    ("legs", "words"),
    [
        ("fast", '"legs" is not a list'),
        ([{"speed_open_kn": 12}], "service 0: it has 2 calls and 1 leg"),
        ([{"speed_open_kn": 12, "port": "CNSHA"}, {}], "leg 0 leaves 'CNSHA', and call 0 is at USSEA"),
        ([{}, {"speed_open_kn": "fast"}], r"leg 1 \(CNSHA to USSEA\): speed_open_kn is 'fast'"),
        ([{"speed_eca_kn": 0}, {"speed_open_kn": float("nan")}], "speed_eca_kn is 0.*\n.*is nan"),
        ([{"speed_eca_kn": 12, "waiting_h": -1}, {}], r"leg 0 \(USSEA to CNSHA\): waiting_h is -1"),
        ([{"speed_eca_kn": 12, "wait_h": 5}, {}], "'wait_h' is not a key of a leg. Did you mean waiting_h"),
    ],
)
def test_bad_legs_are_named(case, solved, legs, words):
    with pytest.raises(InputError, match=words):
        read(solved | {"legs": legs}, case)


@pytest.mark.parametrize(
    ("fields", "changes"),
    [
        ({"vessel"}, {"vessel": None}),
        ({"ships"}, {"ships": None, "legs": (LegDesign(10, 20), LegDesign(10, 10))}),
        ({"speed_open_kn"}, {"speed_eca_kn": 10, "legs": None}),
        ({"speed_eca_kn"}, {"legs": (LegDesign(None, 20), LegDesign(None, 10))}),
        ({"start_h"}, {"start_h": None}),
    ],
)
def test_freeing_speeds_or_ships_frees_the_waits(fields, changes):
    assert freed(HELD, fields) == HELD._replace(**changes)
