from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.inputs.tables.dates import parse_dates
from lsnd.inputs.tables.numbers import Notation, Unreadable, parse_numbers
from lsnd.schemas.table import Column

PRICE = Column("price", "number", "", "USD/t")
quick = settings(max_examples=200, derandomize=True, deadline=None, database=None)


def parsed(cells, column=PRICE, **options):
    return [
        "?" if isinstance(value, Unreadable) else value
        for value in parse_numbers(cells, column, Notation(**options))
    ]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,860"], ["?"]),
        (["1.860"], ["?"]),
        (["1,860", "446", "724"], ["?", 446, 724]),
        (["1,860", "0.5"], [1860, 0.5]),
        (["1,860", "0,5"], [1.86, 0.5]),
        (["1.860", "0,5"], [1860, 0.5]),
        (["1,860", "0,750"], [1.86, 0.75]),
        (["1,860", "1,234,567"], [1860, 1234567]),
        (["1,860", "0.5", "0,5"], ["?", 0.5, 0.5]),
        (["1,860", "5,146", "448"], [1860, 5146, 448]),
        (["1,860", "5,146", "4"], ["?", "?", 4]),
        (["1,860", "5,146", "448", "2000"], ["?", "?", 448, 2000]),
        (["$1,860", "US$ 5", "7 USD", "9 USD/t", "'12"], [1860, 5, 7, 9, 12]),
        (
            ["1 860", "1'860.5", "12,34,567", "1e3", ".5", "\uff11\uff12"],
            [1860, 1860.5, 1234567, 1000, 0.5, 12],
        ),
        (["-5", "−5", "(5)", "5-", "-$5", "+5"], [-5, -5, -5, -5, -5, 5]),
        (["1,2,3", "1 2", "5-7", "--5", "1$2", "10²", "5%", "5k", "0x10", "1_0", "1e999"], ["?"] * 11),
        ([True, datetime(2026, 1, 5), float("inf"), 10**400, None], ["?", "?", "?", "?", None]),
    ],
)
def test_a_column_of_numbers(cells, values):
    assert parsed(cells) == values


def test_plain_csv_has_decimal_points_even_beside_a_stray_comma():
    assert parsed(["1.860"], points=True) == [1.86]
    assert parsed(["1.860", "1,5"], points=True) == ["?", 1.5]


def test_a_unit_can_settle_the_mark():
    assert parsed(["12,027"], Column("speed", "number", "", "kn")) == [12.027]
    factor = Column("fuel_factor", "number", "")
    assert parsed(["110%", "1,125"], factor) == [1.1, 1.125]


@quick
@given(
    cents=st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=6),
    marks=st.sampled_from([",.", ".,", " ,", "'.", "_.", "_,"]),
)
def test_any_locale_reads_back_exactly(cents, marks):
    cells = [f"{c / 100:,.2f}".translate(str.maketrans(",.", marks)).replace("_", "") for c in cents]
    assert parsed(cells) == [c / 100 for c in cents]


@quick
@given(st.text("0123456789.,' -+()$%eE", min_size=1, max_size=9))
def test_junk_never_crashes_and_what_python_can_read_keeps_its_value(cell):
    (value,) = parsed([cell], points=True)
    with suppress(ValueError):
        assert value in (float(cell), "?")


def test_dates():
    day = datetime(2026, 2, 1)
    assert parse_dates(["2026-02-01", "1 Feb 2026", "2026-02-01T01:00+01:00", day.date()]) == [day] * 4
    assert parse_dates(["01/02/2026", "13/02/2026"])[0] == day
    assert parse_dates(["02/01/2026", "02/13/2026"])[0] == day
    assert all(isinstance(value, Unreadable) for value in parse_dates(["01/02/2026", "2026-02-30", "soon"]))
