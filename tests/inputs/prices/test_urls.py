import json
import logging
import re
import socket
import time

import httpx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.errors import InputError
from lsnd.inputs.prices.http import FeedError
from lsnd.inputs.prices.read import read_feed
from lsnd.inputs.prices.replies import retry_after_s
from lsnd.inputs.prices.urls import source_name
from lsnd.schemas.prices import ECA, OPEN_SEA
from tests.feeds import HEADER, ago, serving, socrata, usda_records

CSV = f"{HEADER}\n2021-03-01,400,600\n"


@pytest.mark.parametrize(("count", "most"), [(2050, 1000), (1000, 1000), (25, 10)])
def test_every_page_is_read(count, most):
    with serving(socrata(usda_records(count), most)) as (address, seen):
        feed = read_feed(f"{address}/bunkers?key=abc", {})
    assert [quote.day for quote in feed.quotes] == [ago(days) for days in reversed(range(count))]
    assert (feed.quotes[0].prices, feed.quotes[-1].prices) == ({ECA: 700.5}, {OPEN_SEA: 500, ECA: 700.5})
    assert all(request.query["key"] == "abc" for request in seen)


def test_a_server_that_knows_no_paging_is_not_asked_for_ever():
    with serving(lambda _: socrata(usda_records(9))(type("Request", (), {"query": {}}))) as (address, seen):
        assert len(read_feed(f"{address}/prices.json", {}).quotes) == 9
    assert len(seen) == 3


def test_a_page_that_fails_is_asked_for_again():
    answer = socrata(usda_records(25), 10)
    with serving(lambda r: (503, "") if r.number in (2, 3) else answer(r)) as (address, seen):
        assert len(read_feed(address, {}).quotes) == 25
    assert [request.query.get("$offset") for request in seen] == [None, "0", "10", "10", "10", "20", "25"]


def test_a_lost_page_is_not_taken_for_the_end():
    answer = socrata(usda_records(25), 10)
    with serving(lambda r: (200, "") if r.number == 2 else answer(r)) as (address, _):  # noqa: SIM117
        with pytest.raises(InputError, match="empty"):
            read_feed(address, {})


def test_retry_after_is_kept():
    replies = [(429, "", ("Retry-After", "1")), (500, ""), (200, CSV)]
    with serving(lambda request: replies[request.number]) as (address, _):
        began = time.monotonic()
        assert read_feed(address, {}).quotes[0].prices == {OPEN_SEA: 400, ECA: 600}
    assert time.monotonic() - began >= 1


def _silent(_):
    time.sleep(0.5)
    return 200, CSV


def _dripping(_):
    return 200, (time.sleep(0.05) or "1" for _ in range(100))


@pytest.mark.parametrize(
    ("answer", "error", "message", "requests"),
    [
        (lambda _: (502, "<html>"), FeedError, "502 Bad Gateway. 4 attempts failed", 4),
        (lambda _: (429, "", ("Retry-After", "3600")), FeedError, "long wait", 1),
        (lambda _: (200, CSV, ("Content-Length", "9999")), FeedError, "broken", 4),
        (_silent, FeedError, "timed out", 4),
        (_dripping, FeedError, "timed out", 4),
        (lambda _: (404, ""), InputError, "404 Not Found", 1),
        (lambda _: (503, "", ("Retry-After", "Fri, 31 Dec 2999 23:59:59 GMT")), FeedError, "long wait", 1),
        (lambda _: (400, '{"error": true, "message": "No column: dya"}'), InputError, '"No column: dya"', 1),
        (lambda _: (401, "Token hush\x1b expired"), InputError, r"Token …\\x1b expired", 1),
        (lambda _: (503, "<html><title>Back at six</title>"), FeedError, "Back at six", 4),
        (lambda _: (200, '{"error": {"message": "No quota"}}'), InputError, "No quota", 1),
        (lambda _: (403, ""), InputError, "credentials", 1),
        (lambda _: (200, ""), InputError, "empty", 1),
        (lambda _: (200, "[]"), InputError, "empty", 1),
        (lambda _: (200, HEADER), InputError, "empty", 1),
        (lambda _: (200, "\n<!DOCTYPE html><p>Down for maintenance"), InputError, "HTML", 1),
        (lambda _: (200, '{"error": true}'), InputError, "not a list", 1),
        (lambda _: (200, '[{"day": "20'), InputError, "not valid JSON", 1),
    ],
)
def test_bad_replies(answer, error, message, requests, caplog):
    caplog.set_level(logging.INFO)
    slow = answer in (_silent, _dripping)
    with serving(answer) as (address, seen), pytest.raises(error, match=message) as caught:
        read_feed(
            address.replace("//", "//me:hush@") + "/p.csv?token=hush", {}, timeout_s=0.2 if slow else 30
        )
    assert len(seen) == requests
    assert (seen[0].query, seen[0].headers["Authorization"]) == ({"token": "hush"}, "Basic bWU6aHVzaA==")
    assert "hush" not in str(caught.value) + caplog.text


def test_a_server_that_is_not_listening():
    with socket.socket() as held, pytest.raises(FeedError, match="no connection"):
        held.bind(("127.0.0.1", 0))
        read_feed(f"http://127.0.0.1:{held.getsockname()[1]}/p.csv", {})


@settings(max_examples=100)
@given(st.text("abc/?#@:%+= ", max_size=5), st.sampled_from(["//me:{}@feed.test/p", "//feed.test/p?t={}"]))
def test_a_name_holds_no_secret(tail, form):
    assert "hush" not in source_name("https:" + form.format("hush" + tail))


def test_queries_that_differ_name_different_sources():
    assert source_name("https://feed.test/p?port=rtm") != source_name("https://feed.test/p?port=sin")


RESOURCE = "/resource/abcd-1234.json"


def soql(records):
    """Answers a $query, and refuses one that comes with other clauses."""

    def answer(request):
        if request.query.keys() != {"$query"}:
            return 400, '{"error": true, "message": "all options must be in $query"}'
        clauses = dict(re.findall(r"(LIMIT|OFFSET) (\d+)", query := request.query["$query"]))
        rows = records if "ORDER BY" in query else records[::2] + records[1::2]
        return 200, json.dumps(rows[int(clauses.get("OFFSET", 0)) :][: int(clauses.get("LIMIT", 1000))])

    return answer


@pytest.mark.parametrize(
    ("query", "first", "count"),
    [
        ("SELECT * WHERE note != 'LIMIT'", 1199, 1200),
        ("SELECT * ORDER BY day OFFSET 100", 1099, 1100),
        ("SELECT * ORDER BY day LIMIT 1000", 1199, 1000),
    ],
)
def test_a_query_is_paged_within_itself(query, first, count):
    with serving(soql(usda_records(1200))) as (address, _):
        feed = read_feed(f"{address}{RESOURCE}?$query={query}", {})
    assert [quote.day for quote in feed.quotes] == [ago(first - days) for days in range(count)]


@pytest.mark.parametrize(("most", "requests"), [(1000, 1), (4, 4)])
def test_a_users_own_limit_and_offset_hold(most, requests):
    with serving(socrata(usda_records(50), most)) as (address, seen):
        feed = read_feed(f"{address}{RESOURCE}?$order=day&$limit=10&$offset=20", {})
    assert [quote.day for quote in feed.quotes] == [ago(days) for days in range(29, 19, -1)]
    assert len(seen) == requests and "there may be newer" in feed.warnings[0].cause


def test_a_request_in_progress_is_asked_for_until_it_is_done():
    with serving(lambda request: (202, "{}") if request.number < 6 else (200, CSV)) as (address, _):
        assert read_feed(address, {}).quotes[0].prices == {OPEN_SEA: 400, ECA: 600}
    with serving(lambda _: (202, "")) as (address, _), pytest.raises(FeedError, match="still preparing"):
        read_feed(address, {}, timeout_s=0.5)


@pytest.mark.parametrize(
    ("asked", "seconds"),
    [
        ("Tue, 17 Jun 2025 10:00:42 GMT", 42),
        ("Tuesday, 17-Jun-25 10:01:00 GMT", 60),
        ("Tue Jun 17 10:00:07 2025", 7),
        ("Tue, 17 Jun 2025 09:00:00 GMT", 0),
        ("soon", 0),
    ],
)
def test_retry_after_may_be_a_date_by_the_servers_clock(asked, seconds):
    headers = {"Retry-After": asked, "Date": "Tue, 17 Jun 2025 10:00:00 GMT"}
    assert retry_after_s(httpx.Response(503, headers=headers)) == seconds
