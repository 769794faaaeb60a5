"""Feeds as publishers lay them out. All figures are invented."""

import io
from datetime import date

import openpyxl
import pandas as pd
import pytest

from lsnd.errors import InputError
from lsnd.inputs.prices.checks import checked, latest, remarks
from lsnd.inputs.prices.read import read_feed
from lsnd.schemas.prices import CARBON, ECA, OPEN_SEA
from lsnd.study.refresh.rules import Rules

DAY, RIGHT = date(2025, 6, 17), {OPEN_SEA: 512, ECA: 688}
PLAIN = "Date,VLSFO,MGO\n2025-06-16,505,680\n2025-06-17,512,688\n"


@pytest.fixture
def pick(feed):
    """The day and prices that a refresh would use, and its warnings."""

    def read(source, rates=None, **choices):
        if isinstance(source, str):
            feed.write_text(source, encoding="utf-8")
        rules = Rules(as_of="2025-06-20", **choices)
        source = source if isinstance(source, pd.DataFrame) else str(feed)
        found = checked(read_feed(source, rules.columns, rules.date_order, rates=rates), rules.max_jump)
        quote = latest(found, rules.until, rules.day, rules.max_age_days)
        return quote.day, quote.prices, "\n".join(map(str, remarks(found, quote, rules.until)))

    return read


@pytest.mark.parametrize(
    "text",
    [
        "day,port,grade,price\n2025-06-17,Busan,MGO,688\n2025-06-16,Busan,MGO,680\n2025-06-17,Busan,VLSFO,512",
        "Datum;Sorte;Preis\n17.06.2025;VLSFO;512,0\n17.06.2025;MGO;688,0\n",
        "date,product,value,unit\n2025-06-17,vlsfo,512,USD/mt\n2025-06-17,mgo,0.688,$/kg\n",
        "date,port,VLSFO,MGO\n2025-06-17,Busan,512,688\n",
        "date,port,grade,usd\n2025-06-17,Busan,VLSFO,5.12E+02\n2025-06-17,BUSAN.,MGO,6.88E+02\n",
        "Price,Close,Close\nTicker,VLSFO,MGO\nDate,,\n2025-06-17,512,688\n",
        "Bunkers\n\n,Busan,\nDate,VLSFO,MGO\n,USD/t,USD/t\n2025-06-17,512,688\n",
        "Date,Busan,Busan\n,VLSFO,MGO\n2025-06-17,512,688\n",
        "Updated,2025-06-18\nTrade date,VLSFO ($/mt),MGO ($/mt)\n2025-06-17 16:30,512,688\n",
        *(
            f'Date,VLSFO,MGO\n"{day}",512,688\n'
            for day in ("17/06/25", "6/17/25", "17.06.25", "17-Jun-25", "17 Jun 25", "Jun 17, 25", "20250617")
        ),
    ],
)
def test_layouts_with_one_meaning(pick, text):
    assert pick(text) == (DAY, RIGHT, "")


@pytest.mark.parametrize(
    "text",
    [
        "date,port,grade,price\n"
        + "".join(f"2025-06-17,{row}\n" for row in ("Busan,VLSFO,512", "Busan,MGO,688", "Tema,VLSFO,600"))
        + "2025-06-17,Tema,MGO,800\n",
        "date,port,VLSFO,MGO\n2025-06-17,Tema,600,800\n2025-06-17,Busan,512,688\n",
        ",Tema,,Busan,\nDate,VLSFO,MGO,VLSFO,MGO\n2025-06-17,600,800,512,688\n",
    ],
)
def test_of_two_ports_one_must_be_chosen(pick, text):
    with pytest.raises(InputError, match=r"--open-sea-column '\w+ VLSFO'") as caught:
        pick(text)
    assert "'Busan MGO'" in str(caught.value) and "'Tema MGO'" in str(caught.value)
    day, prices, warnings = pick(text, open_sea_column="busan vlsfo", eca_column="MGO Busan")
    assert (day, prices) == (DAY, RIGHT)
    assert "'Tema VLSFO', 'Tema MGO' are not read" in warnings


def test_a_price_is_preferred_to_its_change_and_nothing_else_is_guessed(pick):
    text = "date,grade,change,price\n2025-06-17,VLSFO,7,512\n2025-06-17,MGO,8,688\n"
    assert pick(text)[1] == RIGHT
    with pytest.raises(InputError, match="'VLSFO low', 'VLSFO high'"):
        pick(text.replace("change,price", "low,high"))
    with pytest.raises(InputError, match="Remove or rename one"):
        pick("date,VLSFO,MGO,MGO\n2025-06-17,512,688,700\n")


def test_only_a_carbon_price(pick):
    assert pick("date,carbon_usd_per_t\n2025-06-17,77.5\n2025-06-18,\n")[:2] == (DAY, {CARBON: 77.5})
    assert pick("date,Settle\n2025-06-17,77.5\n", carbon_column="settle") == (DAY, {CARBON: 77.5}, "")
    with pytest.raises(InputError, match="needs only --carbon-column"):
        pick("date,Settle\n2025-06-17,77.5\n")
    with pytest.raises(InputError, match="no column eca_fuel_usd_per_t"):
        pick("date,VLSFO,carbon_usd_per_t\n2025-06-17,512,77.5\n")


def test_unread_columns_are_named_in_one_warning(pick):
    _, prices, warning = pick("Date,VLSFO,MGO,Brent,EUA Dec\n2025-06-17,512,688,70,77\n")
    assert prices == RIGHT and "\n" not in warning
    assert "'Brent', 'EUA Dec' are not read" in warning and "--ets-column 'EUA Dec'" in warning


@pytest.mark.parametrize(
    "footer", ["Source: Made-up Bunkers, 2025, all rights", "Average,508,684", "1) est."]
)
def test_a_footer_is_named_and_passed_over(pick, footer):
    day, prices, warning = pick(f"{PLAIN}\n{footer}\n")
    assert (day, prices) == (DAY, RIGHT) and "row 5: rows without a date" in warning


@pytest.mark.parametrize("mark", [".", "-", "n/a", "#N/A", "closed", "休市"])
@pytest.mark.parametrize("holiday", ["2025-06-13", "2025-06-19"])
def test_a_holiday_is_left_out(pick, mark, holiday):
    day, prices, warning = pick(f"{PLAIN}{holiday},{mark},{mark}\n")
    assert (day, prices) == (DAY, RIGHT) and f"{holiday} has no price. That day is left out" in warning


def test_a_garbled_price_or_date_is_no_holiday_or_footer(pick):
    assert "'5l2' is not a number" in pick(f"{PLAIN}2025-06-13,5l2,680\n")[2]
    for row, cause in (
        ("2025-06-18,5l2,680", "'5l2' is not a number"),
        ("2025-06-31,512,680", "is not a date"),
        (",512,680", "missing"),
        ("2025-06-18,512,1,020", "4 cells"),
    ):
        with pytest.raises(InputError, match=f"row 4.*{cause}"):
            pick(f"{PLAIN}{row}\n")


def test_short_years_in_an_order_that_nothing_settles(pick):
    with pytest.raises(InputError, match="--date-order"):
        pick("Date,VLSFO,MGO\n12/06/25,512,688\n")
    assert pick("Date,VLSFO,MGO\n12/06/25,512,688\n", date_order="day-first")[0] == date(2025, 6, 12)
    assert pick("Date,VLSFO,MGO\n25/06/17,512,688\n", date_order="year-first")[0] == DAY


@pytest.mark.parametrize(
    "text",
    [
        "date,EUA €/tCO2\n2025-06-17,70\n",
        "date,EUA (EUR)\n2025-06-17,€70\n",
        "date,EUA\n2025-06-17,70 EUR\n",
        "date,EUA\n,EUR/t\n2025-06-17,70\n",
        "date,EUA,currency\n2025-06-17,70,EUR\n",
        "Auction results in EUR\ndate,EUA\n2025-06-17,70\n",
        "date,EUA\n2025-06-17,70\nAll prices in euros\n",
        "date,series,price,unit\n2025-06-17,EUA,70,EUR/t\n2025-06-17,Brent,66,USD/bbl\n",
    ],
)
def test_a_currency_holds_wherever_it_is_stated(pick, text):
    assert pick(text, {"EUR": 1.1}, carbon_column="EUA")[1] == {CARBON: 77}
    with pytest.raises(InputError, match=r"EUR.*usd_per_eur"):
        pick(text, carbon_column="EUA")


def test_a_currency_in_a_cells_format(pick, feed):
    book = openpyxl.Workbook()
    book.active.append(["Date", "VLSFO", "MGO"])
    book.active.append([DAY, 256, 688])
    book.active["B2"].number_format = "[$£-809]#,##0"
    book.save(feed)
    assert pick(None, {"GBP": 2})[1] == RIGHT


def test_units_that_are_not_this_columns_or_do_not_convert(pick):
    text = "EUA in EUR\nDate,VLSFO,MGO,EUA\n2025-06-17,512,688,70\n"
    assert pick(text, {"EUR": 1.1}, carbon_column="EUA")[1] == RIGHT | {CARBON: 77}
    with pytest.raises(InputError, match="both USD and EUR"):
        pick(text.replace("EUA in EUR", "Fuel in USD and carbon in EUR"), {"EUR": 1.1})
    with pytest.raises(InputError, match="barrels"):
        pick(PLAIN.replace("MGO", "MGO USD/bbl"))


def test_dataframes(pick):
    frame = pd.read_csv(io.StringIO(PLAIN), parse_dates=["Date"])
    indexed = frame.set_index("Date")
    stacked = pd.concat({"Close": indexed, "High": indexed + 5}, axis=1)
    for form in (frame, indexed, indexed.rename_axis(None), frame.melt("Date"), stacked):
        assert pick(form)[:2] == (DAY, RIGHT)


def test_what_is_wrong_throughout_a_column_is_named_as_such(pick):
    assert (
        "carbon_usd_per_t: the column has no"
        in pick("day,VLSFO,MGO,carbon_usd_per_t\n2025-06-17,512,688,")[2]
    )
    with pytest.raises(InputError) as caught:
        pick("date,grade,price\n45825,VLSFO,512\n45825,MGO,688\n")
    assert {problem.cause for problem in caught.value.problems} == {"'45825' is not a date"}
