from datetime import date

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.errors import InputError
from lsnd.inputs.prices.checks import checked, latest, remarks
from lsnd.inputs.prices.read import Feed, Quote, read_feed
from lsnd.schemas.prices import CARBON, ECA, OPEN_SEA
from lsnd.study.refresh.rules import Rules
from lsnd.study.refresh.studies import days_that_moved, move_pct
from tests.feeds import HEADER, USDA_HEADER, ago, write_prices

USDA = f"""{USDA_HEADER}
03/01/2021,March,2021,,611.0,420.5,380.5
03/02/2021,March,2021,511.0,"$1,204.5",,390.0
03/03/2021,March,2021,515.5,1210.0,,
"""


def pick(path, text=None, **choices):
    """The prices that a refresh would use, and its warnings."""
    if text is not None:
        path.write_text(text)
    rules = Rules(**choices)
    feed = checked(read_feed(str(path), rules.columns, rules.date_order), rules.max_jump)
    quote = latest(feed, rules.until, rules.day, rules.max_age_days)
    return quote, "\n".join(map(str, remarks(feed, quote, rules.until)))


def test_usda_is_month_first_with_vlsfo_at_sea_and_gas_oil_in_ecas(feed):
    quote, warnings = pick(feed, USDA, as_of="2021-03-05")
    assert (quote.day, quote.prices) == (date(2021, 3, 3), {OPEN_SEA: 515.5, ECA: 1210.0})
    (warning,) = warnings.splitlines()
    assert "row 1: 'Intermdiate Fuel Oil, 180cSt', 'Intermdiate Fuel Oil, 380cSt' are not read" in warning
    assert pick(feed, as_of="2021-03-02")[0].prices[ECA] == 1204.5


@pytest.mark.parametrize("name", ["ifo380", "Intermdiate Fuel Oil, 380cSt", "intermdiate_fuel_oil_380cst"])
def test_a_grade_that_has_stopped_gives_its_last_day(feed, name):
    quote, warnings = pick(feed, USDA, as_of="2021-03-05", open_sea_column=name, eca_column="VLSFO")
    assert (quote.day, quote.prices) == (date(2021, 3, 2), {OPEN_SEA: 390.0, ECA: 511.0})
    assert "380cSt' is missing on 2021-03-03" in warnings


def test_a_usda_copy_saved_day_first_is_read_so(feed):
    text = f"{USDA_HEADER}\n26/02/2021,February,2021,500,600,,\n01/03/2021,March,2021,510,610,,\n"
    assert pick(feed, text, as_of="2021-03-02")[0].day == date(2021, 3, 1)


def test_any_table_by_its_column_names(feed):
    text = "Bunkers\n\nTag;Schwer;Leicht;EUA\n02.03.2021;402,5;650,25;80\n01.03.2021;400;640;79\n"
    columns = {"open_sea_column": "schwer", "eca_column": "Leicht", "carbon_column": "EUA"}
    quote, _ = pick(feed, text, as_of="2021-03-02", date_column="Tag", **columns)
    assert quote.prices == {OPEN_SEA: 402.5, ECA: 650.25, CARBON: 80}


def test_a_workbook_with_one_column_for_both_fuels(tmp_path):
    path = tmp_path / "prices.xlsx"
    pd.DataFrame({"Date": [ago(1)], "ULSFO": [700]}).to_excel(path, index=False)
    assert pick(path, open_sea_column="ULSFO", eca_column="ULSFO")[0].prices == {OPEN_SEA: 700, ECA: 700}


def test_unknown_columns_are_all_named_with_the_choice(feed):
    with pytest.raises(InputError) as caught:
        pick(feed, "date,heavy,light\n2021-03-01,400,600\n", eca_column="ligth")
    first, second = map(str, caught.value.problems)
    assert "give --open-sea-column one of 'heavy', 'light';" in first
    assert "Did you mean light?" in second


def test_dates_that_could_be_read_two_ways(feed):
    with pytest.raises(InputError, match=r"row 2, column date.*day or month first.*--date-order"):
        pick(feed, f"{HEADER}\n01/02/2021,400,600\n")
    assert pick(feed, as_of="2021-02-01", date_order="day-first")[0].day == date(2021, 2, 1)
    assert pick(feed, as_of="2021-01-02", date_order="month-first")[0].day == date(2021, 1, 2)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(15, 400, 600)], "stale.*15 days old"),
        ([(30, 400, 600), (1, 400, "")], "(?s)stale.*'eca_fuel_usd_per_t' is missing"),
        ([(1, "", 600)], "prices are missing"),
        ([(-30, 400, 600)], "no day up to"),
        ([(2, 400, 600), (1, 0, 600)], "row 3, column open_sea_fuel_usd_per_t.*zero"),
        ([(2, 400, 600), (1, 400, -600)], "negative"),
        ([(2, 400, 600), (1, 4000, 600)], "10.0-fold jump"),
        ([(2, 400, 600), (1, 400, 60)], "10.0-fold jump"),
        ([(900, 400, 600), (2, 4000, 6000), (1, 4010, 6010)], "10.0-fold jump"),
        ([(2, 400, 600, 70), (1, 400, 600, 700)], "column carbon_usd_per_t.*jump"),
        ([(1, 0.4, 0.6)], "USD a tonne"),
        ([(1, 400, 600), (1, 410, 600)], "two prices, 400 and 410"),
        ([(1, "dear", 600)], "'dear' is not a number"),
    ],
)
def test_refused(feed, rows, message):
    write_prices(feed, *rows)
    with pytest.raises(InputError, match=message):
        pick(feed)


def test_a_bad_day_in_the_past_is_left_out(feed):
    write_prices(feed, (4, 400, 600), (3, 4000, 600), (2, 0, 600), (1, 410, 600), (1, 410, 600))
    quote, warnings = pick(feed)
    assert quote.prices[OPEN_SEA] == 410
    assert "zero. That day is left out, as is 1 more" in warnings


def test_large_moves_that_are_real(feed):
    write_prices(feed, (2000, 200, 250, 0), (1, 900, 1500, 80))
    assert pick(feed)[0].prices[ECA] == 1500
    write_prices(feed, (2, 200, 250), (1, 1000, 1250))
    assert pick(feed, max_jump=6)[0].prices[ECA] == 1250


def test_a_day_is_complete_only_with_carbon_once_that_has_begun(feed):
    write_prices(feed, (3, 400, 600, ""), (2, 410, 610, 70), (1, 420, 620, ""))
    assert pick(feed)[0].day == ago(2)
    assert pick(feed, as_of=ago(3))[0].prices == {OPEN_SEA: 400, ECA: 600}


def _quotes(prices):
    return [Quote(ago(len(prices) - at), {OPEN_SEA: usd, ECA: 600.0}) for at, usd in enumerate(prices)]


@settings(max_examples=60)
@given(st.lists(st.floats(300, 900), min_size=2, max_size=20), st.data())
def test_a_spike_spoils_its_own_day_and_no_other(prices, data):
    at = data.draw(st.integers(1, len(prices) - 1))
    prices[at] = prices[at - 1] * data.draw(st.sampled_from([0, 0.1, 10, -1]))
    feed = checked(Feed("", "", {OPEN_SEA: "a", ECA: "b"}, _quotes(prices)), 4.0)
    assert [day for day, quote in enumerate(feed.quotes) if quote.faults] == [at]


@settings(max_examples=60)
@given(st.lists(st.floats(300, 400), min_size=1, max_size=30), st.floats(0, 20))
def test_history_skips_only_days_near_the_last_one_solved(prices, threshold):
    quotes = _quotes(prices)
    days = days_that_moved(quotes, threshold)
    assert (days[0], days[-1]) == (quotes[0], quotes[-1])
    for quote in quotes[1:-1]:
        before = [day for day in days if day.day < quote.day][-1]
        assert (quote in days) == (move_pct(before.prices, quote.prices) >= threshold)
