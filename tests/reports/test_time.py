"""Timetables, lanes and the cost of a promise, in the terminal and the workbook."""

import pandas as pd
import pytest

import lsnd
from lsnd.reports.terminal.answers import print_answers
from lsnd.reports.terminal.result import print_result
from lsnd.text import weekday_and_time
from tests.reports.networks import priced
from tests.reports.terminal.screen import printed, rows
from tests.timed import SHUTTLE, shuttle_case


def test_the_clock_rolls_over_to_the_next_week():
    assert [weekday_and_time(hours) for hours in (0, 30.4, 167.6)] == ["Mon 00:00", "Tue 06:00", "Mon 00:00"]


def test_the_terminal_has_weekdays_promises_and_the_fastest_transit(timed_run):
    found = rows(printed(print_result, timed_run.result(), width=120))
    calls = [[*row[:4], *row[-4:-2]] for row in found if row[0] in ("AAAAA", "BBBBB")]
    assert calls == [
        ["AAAAA", "0.0", "Tue 06:00", "Wed 06:00", "20.0", "12.0"],
        ["BBBBB", "6.5", "Mon 18:00", "Tue 18:00", "10.0", "84.0"],
    ]
    assert ["AAAAA–BBBBB (express)", "100", "5.5", "6.0", "-0.5"] in found
    assert ["BBBBB–AAAAA", "200", "too slow: 13.5 days at best, limit 9.0"] in found
    assert ["AAAAA–BBBBB (standard)", "300", "5.5", "4.0"] in found


def test_the_workbook_has_the_same_timetable_and_lanes(timed_run, tmp_path):
    sheets = pd.read_excel(lsnd.export(timed_run, tmp_path).files[0], ["timetable", "lanes"])
    assert sheets["timetable"][["arrive_utc", "open_kn"]].to_numpy().tolist() == [
        ["Tue 06:00", 20],
        ["Mon 18:00", 10],
    ]
    standard, express, back = sheets["lanes"].to_dict("records")
    figures = [standard[key] for key in ("late_teu", "over_promise_days", "today_days", "over_today_days")]
    assert figures == pytest.approx([300, 1.5, 10, -4.5], abs=1e-3)  # Today waits 2 days on the way.
    assert pd.isna(express["today_days"])
    assert (back["teu"], back["fastest_days"]) == (0, pytest.approx(13.5))


def test_a_grid_over_transit_factor_prices_a_day_of_promise(home):
    run = priced(home, [SHUTTLE], shuttle_case(), vary={"transit_factor": [0.9, 1, 1.5]})
    profits = run.comparison.set_index("name")["profit_usd"]
    answers = lsnd.analyse(run.run_id)
    found, days = answers.transit_tradeoff, (100 * 6 + 300 * 4 + 200 * 9) / 600
    assert found["promised_days"].tolist() == pytest.approx([1.5 * days, days, 0.9 * days])
    cost = (profits["transit_factor=1"] - profits["transit_factor=0.9"]) / (0.1 * days)
    assert found["cost_usd_per_day"].iloc[-1] == pytest.approx(cost)
    assert cost > 0
    assert answers.sensitivity["profit_elasticity"][0] > 0
    assert f"{cost:,.0f}" in printed(print_answers, answers).partition("What a day of promise costs")[2]
