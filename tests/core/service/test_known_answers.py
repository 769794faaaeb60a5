"""Real cases, against figures from a separate implementation."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd_core.model.design import Design
from lsnd_core.model.scenario import apply
from lsnd_core.service.evaluate import best_of
from lsnd_core.service.solve import solve

CASE = to_case(read_case("transpacific").tables)


def rotation(codes):
    return tuple(CASE.ports.index(code) for code in codes.split())


def test_every_seed_finds_the_best_known_plan_and_names_it_alike():
    plans = [solve(apply(CASE, {}), seed=seed).best for seed in range(10)]
    assert [best.statement.profit_usd for best in plans] == pytest.approx([41_728_269.91] * 10, abs=0.01)
    assert len({best.plan for best in plans}) == 1


@pytest.mark.parametrize(
    ("settings", "best_known"),
    [
        ({"eca_count": 0}, 41_763_383.22),
        ({"eca_count": 12}, 41_715_847.02),
        ({"freight_factor": 0.25}, 2_650_225.02),
        ({"demand_factor": 2.5}, 104_532_734.83),
    ],
)
def test_other_best_known_profits(settings, best_known):
    assert solve(apply(CASE, settings)).best.statement.profit_usd == pytest.approx(best_known, rel=1e-4)


def test_pacific24_prices_as_a_separate_implementation_does():
    folder = Path(os.environ.get("LINERLIB_DIR", "")) / "pacific24"
    if not folder.is_dir():
        pytest.skip("needs LINERLIB_DIR, with the case pacific24 in it")
    case = to_case(read_case(folder).tables)
    calls = (
        "HKHKG CNYTN CNXMN USSEA USOAK USLAX JPYOK JPNGO JPUKB CNDLC CNTAO HKHKG VNSGN SGSIN MYTPP CNYTN "
        "CNSHA KRPUS USLAX MXLZC PABLB PAMIT PABLB KRPUS CNSHA TWKHH PHMNL IDJKT MYPKG MYTPP SGSIN THLCH"
    )
    best = best_of(apply(case, {}), Design(tuple(map(case.ports.index, calls.split()))))
    assert (best.plan.services[0].ships, best.statement.profit_usd) == (
        28,
        pytest.approx(17_079_871.15, abs=0.01),
    )


def test_a_tie_with_today_keeps_today():
    tied = rotation(
        "USSEA USVAN JPTOK JPOSK SKBUS CNQIN CNSHA CNNBO CNXIA HKHKG CNYTN SKBUS JPOSK JPTOK USTAC"
    )
    problem = replace(apply(CASE, {}), today=(Design(tied),))
    assert solve(problem).best.plan.services[0].rotation == tied


def test_fixed_speeds_stay_fixed():
    today = CASE.today[0]
    for fixed in (today._replace(speed_eca_kn=14.0), today._replace(speed_open_kn=13.0)):
        service = best_of(apply(CASE, {}), fixed).plan.services[0]
        assert service.speed_eca_kn == (fixed.speed_eca_kn or service.speed_eca_kn) <= service.speed_open_kn
        assert service.speed_open_kn == (fixed.speed_open_kn or service.speed_open_kn)


def test_eca_count_takes_ports_with_an_eca_first_and_keeps_listed_legs():
    def miles(settings, codes):
        return apply(CASE, settings).eca_nm[rotation(codes)]

    assert miles({}, "USTAC USSEA") == 6  # as listed, and not the sum of its ends
    assert miles({"eca_count": 9}, "USTAC USSEA") == 6
    assert miles({"eca_count": 9}, "JPTOK JPOSK") == 0
    assert miles({"eca_count": 10}, "JPTOK CNQIN") == pytest.approx(43 + 40.1)
    assert miles({"eca_count": 7}, "USTAC USSEA") == 21  # 345.5 + 0, capped at the leg
    assert miles({"eca_ports": ["SKBUS"], "new_eca_nm": 50}, "SKBUS USSEA") == 50
    assert not np.any(apply(CASE, {"eca_count": 0}).eca_nm)


def test_replacements_come_before_factors():
    given = apply(CASE, {"fuel_factor": 2, "eca_fuel_usd_per_t": 1000}).parameters
    assert (given.open_sea_fuel_usd_per_t, given.eca_fuel_usd_per_t) == (853, 2000)
