"""The ETS, FuelEU, the CII and a cap, on examples worked by hand from the legal texts."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.inputs.case.regulation.fuels import to_fuels
from lsnd.inputs.case.regulation.legal import known_fuels, regulation
from lsnd_core.model.fuels import resolved
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.plan import Plan, Ride, Shipment
from lsnd_core.model.problem import Lots, Problem, Vessel
from lsnd_core.model.regulation import INSIDE, OUTSIDE, SKIPPED
from lsnd_core.pricing.cii import rated
from lsnd_core.pricing.fueleu import pool
from lsnd_core.pricing.passages import steady_service
from lsnd_core.pricing.scope import leg_shares
from lsnd_core.pricing.statement import price
from tests.core.network import pencil
from tests.core.network.pencil import with_parameters

LAW = regulation().in_year(2026)
FUELS = resolved(list(to_fuels([{"fuel": name, "usd_per_t": 500.0} for name in known_fuels()], [])), {})
HFO, MGO = FUELS["hfo"], FUELS["mgo"]

# From Singapore 2,000 t of HFO to Tanger Med, 20 t of MGO there, 350 t of HFO to Rotterdam and 30 t of MGO
# there. The ship burns 0.1 t a mile and 1 t an hour in port, never waits, and has no miles back.
KN = 23_500 / 2420
SHIP = Vessel("ship", 100, 2.4 * KN, 0, KN, 5, 20, 0, 0, idle_fuel_t_per_day=24 * 42.7 / 40.5)
VOYAGE = Problem(
    ports=("SGSIN", "MAPTM", "NLRTM"),
    distance_nm=np.array([[0, 20_000, 0], [20_000, 0, 3500], [0, 3500, 0.0]]),
    eca_nm=np.zeros((3, 3)),
    lots=Lots(np.array([0, 0]), np.array([1, 2]), np.array([20, 30.0]), np.zeros(2), np.full(2, np.nan)),
    vessels=(replace(SHIP, open_sea_fuel="HFO", eca_fuel="MGO"),),
    parameters=Parameters(1, 1, handling_teu_per_h=1, ets_usd_per_t=80, usd_per_eur=1.0),
    law=LAW,
    fuels=FUELS,
    port_scope=np.array([OUTSIDE, SKIPPED, INSIDE]),
)
PLAN = Plan(
    (steady_service(VOYAGE, (0, 1, 2), 0, 15, KN, KN),),
    (Shipment(0, 20, (Ride(0, 0, 1),)), Shipment(1, 30, (Ride(0, 0, 2),))),
)
ORDINARY = replace(VOYAGE, port_scope=np.array([OUTSIDE, OUTSIDE, INSIDE]))


def with_ship(**changes):
    return replace(VOYAGE, vessels=(replace(VOYAGE.vessels[0], **changes),))


@pytest.mark.parametrize(
    ("fuel", "ets_t", "wtw"),
    [
        ("hfo", 3.1631, 91.744),
        ("lfo", 3.2001, 91.392),
        ("mgo", 3.2551, 90.767),
        ("lng_otto_medium_speed", 3.5610, 89.203),
        ("lng_otto_slow_speed", 3.2079, 82.868),
        ("lng_diesel_slow_speed", 2.8296, 76.081),
        ("methanol", 1.4241, 103.154),
        ("biodiesel", 0.0491, 16.384),
        ("b30", 2.2548, 70.473),
    ],
)
def test_each_fuels_factors(fuel, ets_t, wtw):
    assert LAW.ets_t_per_t(FUELS[fuel]) == pytest.approx(ets_t, abs=5e-5)
    assert LAW.wtw_g_per_mj(FUELS[fuel]) == pytest.approx(wtw, abs=5e-4)


def test_a_voyage_runs_on_through_tanger_med():
    week = price(VOYAGE, PLAN)
    (legs,) = week.legs
    assert not week.faults
    assert [(leg.ets_port_share, leg.ets_share) for leg in legs] == [(0, 0.5), (0.5, 0.5), (1, 0.5)]
    assert [leg.ets_t for leg in legs] == pytest.approx([3163.1, 32.551 + 553.5425, 97.653])
    assert week.lines["ets"] == pytest.approx(-80 * 3846.8465)
    assert week.service_usd == pytest.approx([-week.profit_usd])
    assert price(ORDINARY, PLAN).ets_t == pytest.approx(651.20, abs=0.005)
    assert price(replace(VOYAGE, law=regulation().in_year(2025)), PLAN).ets_t == pytest.approx(
        2651.03, abs=0.005
    )
    assert price(replace(VOYAGE, law=regulation().in_year(2023)), PLAN).ets_t == 0


def test_waiting_is_part_of_the_voyage():
    longer = PLAN._replace(services=(PLAN.services[0]._replace(ships=16),))
    assert price(VOYAGE, longer).ets_t - price(VOYAGE, PLAN).ets_t == pytest.approx(168 * 0.5 * 3.2551)


def test_without_fuels_the_oils_have_the_cases_co2():
    plain = with_parameters(
        replace(VOYAGE, vessels=(replace(SHIP, idle_fuel_t_per_day=24),)), co2_t_per_t_fuel=3
    )
    week = price(plain, PLAN)
    assert week.ets_t == pytest.approx((2370 / 2 + 30) * 3.0491)
    assert week.fuel_t == {}


@settings(derandomize=True, max_examples=50)
@given(st.lists(st.sampled_from([OUTSIDE, INSIDE, SKIPPED]), min_size=2, max_size=7))
def test_shares_ignore_the_first_call_and_skipped_ones(scopes):
    shares = leg_shares(LAW, scopes)
    assert leg_shares(LAW, scopes[1:] + scopes[:1]) == shares[1:] + shares[:1]
    counted = [call for call, scope in enumerate(scopes) if scope != SKIPPED]
    assert [shares[call] for call in counted] == leg_shares(LAW, [scopes[call] for call in counted])


def test_two_eea_ports_around_a_skipped_one_count_in_full():
    assert leg_shares(LAW, [INSIDE, SKIPPED, INSIDE]) == [(1, 1)] * 3


def test_surcharges_follow_counted_miles_and_recover_the_bill():
    to_tanger, to_rotterdam = price(VOYAGE, PLAN).ets_usd_per_teu
    assert to_rotterdam / to_tanger == pytest.approx(23_500 / 20_000)
    assert 20 * to_tanger + 30 * to_rotterdam == pytest.approx(80 * 3846.8465)
    assert price(ORDINARY, PLAN).ets_usd_per_teu == pytest.approx([0, 80 * 651.1955 / 30])
    only_uncounted = price(ORDINARY, PLAN._replace(cargo=PLAN.cargo[:1]))
    assert 20 * only_uncounted.ets_usd_per_teu[0] == pytest.approx(-only_uncounted.lines["ets"])


def test_an_empty_call_that_lowers_the_bill_is_warned_of():
    empty = PLAN._replace(cargo=PLAN.cargo[1:])
    (warning,) = price(ORDINARY, empty).warnings
    assert "MAPTM without cargo lowers the ETS bill by 3,163.1 t, or 253,048 USD" in warning
    assert not price(ORDINARY, PLAN).warnings
    assert not price(VOYAGE, empty).warnings


def test_burn_converts_by_energy_and_a_scrubber_cleans_it():
    gas = price(with_ship(open_sea_fuel="LNG", eca_fuel="LNG"), PLAN)
    assert gas.fuel_t == pytest.approx({"lng": (2350 * 40.5 + 100 * 42.7) / 49.1})
    assert gas.so2_t == 0
    scrubbed = price(with_ship(open_sea_fuel="HSFO", eca_fuel=None, scrubber=True), PLAN)
    assert not scrubbed.faults
    assert scrubbed.so2_t == pytest.approx(2 * (2350 * 0.005 + 100 * 42.7 / 40.5 * 0.001))
    (fault,) = price(with_ship(eca_fuel="HFO"), PLAN).faults
    assert "in ECAs, which is 0.5% sulphur where the limit is 0.1%" in fault


def test_fueleu_of_one_ships_year():
    account = pool(VOYAGE, [(HFO, 7500), (MGO, 800)])
    assert account == pytest.approx((337_910_000, 91.64546, -780.118, 498_283.72), rel=1e-6)
    third_year = with_parameters(VOYAGE, fueleu_penalty_years=3, usd_per_eur=1.1)
    assert pool(third_year, [(HFO, 7500), (MGO, 800)]).cost_usd == pytest.approx(498_283.72 * 1.2 * 1.1)
    assert pool(VOYAGE, [(FUELS["b30"], 1000)])[2:] == pytest.approx((750.785, 0), abs=1e-3)
    sold = with_parameters(VOYAGE, fueleu_surplus_usd_per_t=200)
    assert pool(sold, [(FUELS["b30"], 1000)]).cost_usd == pytest.approx(-200 * 750.785)
    pooled = pool(VOYAGE, [(HFO, 7500), (MGO, 800), (FUELS["b30"], 1000)])
    assert pooled.balance_t == pytest.approx(750.785 - 780.118, abs=1e-3)


@pytest.mark.parametrize(("year", "eur"), [(2026, [62.21, 53.98, 39.40]), (2030, [156.43, 149.74, 139.81])])
def test_fueleu_of_a_tonne_burnt_alone(year, eur):
    problem = replace(VOYAGE, law=regulation().in_year(year))
    costs = [pool(problem, [(FUELS[name], 1)]).cost_usd for name in ("hfo", "lfo", "mgo")]
    assert costs == pytest.approx(eur, abs=0.005)


def test_fueleu_counts_what_the_ets_does():
    week = price(with_parameters(VOYAGE, fueleu=True, ets_usd_per_t=None), PLAN)
    account = pool(VOYAGE, [(HFO, 1175), (MGO, 40)])
    assert (week.fueleu_balance_t, -week.lines["fueleu"]) == pytest.approx(account[2:])
    assert week.ets_t is None
    assert "ets" not in week.lines


def test_cii_of_one_ships_year():
    cii = rated(regulation().in_year(2023), 2023, 100_000, 17_000 * 3.114 + 1500 * 3.206, 90_000)
    assert (cii.attained, cii.required) == pytest.approx((6.4163, 6.765), abs=1e-4)
    assert cii.ratings == dict(zip(range(2023, 2031), "CCCCCDDD", strict=True))


def test_a_rating_and_a_cap_are_rules():
    problem = with_ship(dwt=20_000)
    week = price(problem, PLAN)
    assert week.cii[0].attained == pytest.approx(1e6 * (2350 * 3.114 + 100 * 3.206) / (20_000 * 23_500))
    assert not price(with_parameters(problem, min_cii_rating="D", max_co2_t=7638.5), PLAN).faults
    rating, cap = price(with_parameters(problem, min_cii_rating="C", max_co2_t=7600), PLAN).faults
    assert "CII is 16.252, rated D in 2026, and min_cii_rating is C" in rating
    assert "emits 7,638.50 t of CO2 a week, and max_co2_t is 7,600" in cap


def test_a_case_without_regulation_shows_none():
    week = price(replace(pencil.PROBLEM, law=LAW), pencil.PLAN)
    assert week == price(pencil.PROBLEM, pencil.PLAN)
    assert (week.ets_t, week.fueleu_balance_t, week.cii, week.legs[0][0].ets_share) == (
        None,
        None,
        [None] * 2,
        None,
    )
    assert not {"ets", "fueleu"} & week.lines.keys()
