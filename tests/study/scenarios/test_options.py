"""Bad options and refresh rules are all named at once, each with its remedy."""

import math

import pytest

from lsnd.errors import InputError
from lsnd.study.refresh.job import prepare_job
from lsnd.study.refresh.rules import Rules
from lsnd.study.scenarios.options import Options, faults


def test_every_bad_option_is_named():
    assert list(map(str, faults(Options(-1, 2.5, math.nan, algorithm="papre")))) == [
        "the seed is -1. Give a whole number from 0 to 2^63 − 1.",
        "the budget is 2.5. Give a whole number of moves, 1 or more.",
        "the time limit is nan. Give a number of seconds above 0.",
        "'papre' is not an algorithm. Did you mean paper? Correct the spelling.",
    ]


def test_the_limits_themselves_are_allowed():
    assert not list(faults(Options(2**63 - 1, 1, 5)))
    assert not list(faults(Rules(date_order="day-first", threshold_pct=0, max_jump=1, timeout_s=86_400)))


def test_a_refresh_names_its_rules_and_options_together():
    choices = {"seed": True, "date_order": "day-frist", "threshold_pct": math.inf, "max_age_days": -1}
    with pytest.raises(InputError) as refused:
        prepare_job("transpacific", None, "prices.csv", choices | {"since": "soon", "workers": 0})
    seed, order, threshold, age, since, workers = refused.value.problems
    assert seed.cause == "the seed is True"
    assert (
        str(order)
        == "--date-order: 'day-frist' is not an order. Did you mean day-first? Correct the spelling."
    )
    assert str(threshold) == "--threshold: inf is out of range. Give a percentage, 0 or more."
    assert (age.file, since.file) == ("--max-age-days", "--since")
    assert workers.cause == "0 workers cannot solve anything"
