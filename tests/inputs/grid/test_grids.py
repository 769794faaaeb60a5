"""Reading and expanding grids."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lsnd.errors import InputError
from lsnd.inputs.grid.read import read_grid
from lsnd.study.scenarios.expand import expand
from lsnd.study.scenarios.study import prepare

CASE = prepare("transpacific").case


def scenarios(grid, settings=None, vary=None):
    return {s.name: s.settings for s in expand(read_grid(grid, settings or {}, vary or {}, CASE), CASE)}


def test_bare_is_the_papers_study():
    study = prepare()
    assert len(study.scenarios) == 11
    assert dict(study.scenarios)["ECAs at all ports"] == {"eca_count": 12}
    assert [scenario.name for scenario in prepare("transpacific").scenarios] == ["base"]


def test_a_mix_of_sections(tmp_path):
    (tmp_path / "more.csv").write_text("name;fuel_factor;eca_ports\nlisted;1,5;USSEA ustac\n;2;\n")
    (tmp_path / "grid.yaml").write_text(
        """
        base: {buffer_h: 12}
        scenarios:
          slow: {method: design-speed, buffer_h: 0}
        table: more.csv
        one_at_a_time:
          fuel_factor: [1, 0.9]
        product:
          demand_factor: {from: 0.1, to: 0.3, step: 0.1}
          eca_count: [0]
        """
    )
    assert scenarios(tmp_path / "grid.yaml") == {
        "slow": {"buffer_h": 0, "method": "des-lsnd"},
        "listed": {"buffer_h": 12, "fuel_factor": 1.5, "eca_ports": ["USSEA", "USTAC"]},
        "fuel_factor=2": {"buffer_h": 12, "fuel_factor": 2},
        "base": {"buffer_h": 12},
        "fuel_factor=0.9": {"buffer_h": 12, "fuel_factor": 0.9},
    } | {
        f"demand_factor={factor}, eca_count=0": {"buffer_h": 12, "demand_factor": factor, "eca_count": 0}
        for factor in (0.1, 0.2, 0.3)
    }


def test_vary_crosses_a_table():
    table = pd.DataFrame({"name": ["low", "high"], "carbon_usd_per_t": [0, 200]})
    assert list(scenarios(table, vary={"max_ships": ["8", "9"]})) == [
        f"{name}, max_ships={ships}" for name in ("low", "high") for ships in (8, 9)
    ]


@given(st.integers(1, 40), st.integers(0, 1000))
def test_a_sample_uses_every_slice_of_every_axis_once(count, seed):
    axes = {"fuel_factor": {"from": 1, "to": 2}, "max_ships": {"from": 1, "to": count}}
    grid = {"sample": {"count": count, "seed": seed, "axes": axes}}
    drawn = scenarios(grid)
    assert drawn == scenarios(grid)
    assert sorted(one["max_ships"] for one in drawn.values()) == list(range(1, count + 1))
    for piece, factor in enumerate(sorted(one["fuel_factor"] for one in drawn.values())):
        assert piece / count - 1e-6 <= factor - 1 <= (piece + 1) / count + 1e-6


def test_every_fault_is_reported_with_its_line(tmp_path):
    (tmp_path / "grid.yaml").write_text(
        "prodct: {}\n"
        "product:\n"
        "  fuel_factor: [1, -1, dear]\n"
        "  carbon: [1]\n"
        "  eca_count: [13]\n"
        "  demand_factor: {from: 2, to: 1, step: 1}\n"
        "scenarios: [a]\n"
        "sample: {axes: {buffer_h: []}}\n"
    )
    with pytest.raises(InputError) as refusal:
        scenarios(tmp_path / "grid.yaml")
    assert [(p.file, p.row) for p in refusal.value.problems] == [
        ("grid.yaml", n) for n in (1, 3, 3, 4, 5, 6, 7, 8, 8)
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"product": {"eca_count": [1], "eca_ports": ["USSEA"]}},), "both set"),
        (({"product": {"fuel_factor": [1]}}, {}, {"fuel_factor": [2]}), "also set or varied"),
        (({"product": {"fuel_factor": [1]}}, {"fuel_factor": 2}), "also varied"),
        ((pd.DataFrame({"name": ["a", "a"], "fuel_factor": [1, 2]}),), "used twice"),
        (({"product": {"fuel_factor": {"from": 0, "to": 1, "step": 1e-300}}},), "over the limit"),
        (({"sample": {"count": 10**12, "axes": {"fuel_factor": [1]}}},), "over the limit"),
        (
            (None, {}, dict.fromkeys(("buffer_h", "pilotage_h", "fuel_factor"), range(101))),
            "1,030,301 scenarios",
        ),
        (({"fuel_factor": [1]},), "Put it under product"),
        (({"product": {}},), "'product' needs its entries"),
        (({"base": {"max_ships": 2.5}},), "max_ships: 2.5 is not a whole number"),
        (({"base": {"Fuel-Factor": True}},), "fuel_factor: 'True' is not a number"),
        (({"base": {"handling_teu_per_h": 0}},), "Make it above 0"),
        (({"sample": {"count": 2, "sed": 1, "axes": {"buffer_h": [1]}}},), "'sed' is not part of a sample"),
        (({"product": {"fuel_factor": ["x"]}}, {"fuel_factor": 2}), "(?s)not a number.*also varied"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        scenarios(*arguments)


def test_the_nearest_scenario_stands_in_for_a_missing_base():
    study = prepare("transpacific", vary={"fuel_factor": [0.5, 1.1, 2], "carbon_usd_per_t": [0, 60]})
    assert study.scenarios[study.layout.nearest_base].name == "fuel_factor=1.1, carbon_usd_per_t=60"
