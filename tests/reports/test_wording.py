"""Sentences, from figures made to mislead them."""

from lsnd.reports.terminal.comparison import print_comparison
from lsnd.reports.wording.answers import carbon_tradeoff, sensitivity
from lsnd.reports.wording.today import chosen_for_today
from lsnd.study.audit.diff.services import service_changes
from lsnd_core.model.design import Design
from tests.reports.networks import SERVICES, priced
from tests.reports.terminal.screen import printed


def test_a_jump_far_from_the_base_outweighs_a_slope_beside_it():
    lines = {"demand_factor": {"0.9": 90, "1": 100}, "fuel_factor": {"0.8": 160, "0.9": 100, "1": 100}}
    curves = [
        {"axis": axis, "label": at, "is_base": at == "1", "co2_t": co2_t, "profit_usd": 5}
        for axis, points in lines.items()
        for at, co2_t in points.items()
    ]
    assert sensitivity({"sensitivity": [{"axis": axis} for axis in lines], "axis_curves": curves}) == (
        "Profit does not move. "
        "CO2 moves most with fuel prices, over the values tried: it rises by 60 t a week at ×0.8."
    )


def test_co2_that_rises_with_its_price_is_said_to():
    points = (0, 100, 900), (50, 80, 800), (100, 120, 700)
    rows = [dict(zip(("carbon_usd_per_t", "co2_t", "profit_usd"), point, strict=True)) for point in points]
    assert carbon_tradeoff({"carbon_tradeoff": rows}).endswith(
        "adds 20 t of CO2 a week, and takes USD 200 a week off the profit. "
        "CO2 is lowest in between, at 50 USD/t."
    )


def test_only_what_today_leaves_open_is_said_to_be_chosen():
    whole = Design((0, 1), 0, 2, 12.0, 14.0)
    assert chosen_for_today((whole,)) == ""
    said = chosen_for_today(
        (whole._replace(speed_eca_kn=None), whole._replace(speed_eca_kn=None, ships=None))
    )
    assert "today's number of ships (for 1 of 2 services) and ECA speed open" in said


def test_a_speed_that_is_never_sailed_is_neither_compared_nor_listed(home):
    old = {"rotation": "A B", "vessel_class": "V", "ships": 1, "eca_nm": 900, "open_nm": 0}
    old, new = (old | {"speed_eca_kn": knots, "speed_open_kn": knots} for knots in (10, 12))
    assert service_changes([old], [new])[0].speeds == ["ECA speed 10.000 to 12.000 kn"]
    assert "10.0/–" in printed(print_comparison, priced(home, SERVICES[2:], vary={"fuel_factor": [1, 2]}))
