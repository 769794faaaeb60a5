"""A refresh's decision in a planner's words, once for the terminal and once as Markdown."""

import math
from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean
from string import ascii_uppercase
from typing import Any

from rich.console import Console

from lsnd.reports.diff_tables import change_rows
from lsnd.reports.tables import Table
from lsnd.reports.terminal.blocks import Block, markdown, print_blocks
from lsnd.reports.terminal.console import plain
from lsnd.reports.wording.advice import design_changed, headline, replayed_advice, search_remark
from lsnd.reports.wording.refreshed import advice
from lsnd.reports.wording.text import NOTHING, number, sentence
from lsnd.schemas.prices import PRICES
from lsnd.study.audit.diff.services import ServiceChange, in_brief, sails_at, service_changes
from lsnd.study.plans.designs import RoutedIdentity, describe, routed_identity
from lsnd.study.refresh.decision import Decision
from lsnd.study.refresh.rules import TODAY
from lsnd.study.refresh.summary import Summary
from lsnd.study.results.run import Run
from lsnd.text import count
from lsnd_core.model.fuels import price_setting

Services = list[dict[str, Any]]

_MOST_SERVICES = 20


def print_decision(out: Console, summary: Summary) -> None:
    print_blocks(
        out, [_title(summary), *_evidence(summary), plain(headline(summary), "bold"), *_next_steps(summary)]
    )


def print_advice(out: Console, run: Run, scenario: str | None = None) -> None:
    """Above a stored run, if a refresh made it."""
    if advised := advice(run, scenario):
        heading = plain(f"{advised.headline}." if advised.headline else "", "bold")
        print_blocks(out, [[heading, " ".join(advised.sentences)]])
        out.print()


def as_markdown(summary: Summary) -> str:
    """The advice comes straight after the title, as a page is read from the top."""
    advised = plain(headline(summary), "bold")
    return markdown(
        [_title(summary), advised, *_evidence(summary), *_next_steps(summary), *summary["warnings"]]
    )


def _title(summary: Summary) -> Block:
    return plain(f"Refresh of {summary['case_name']} at the prices of {summary['prices']['date']}", "bold")


def _evidence(summary: Summary) -> Iterator[Block]:
    """The prices, and what each plan earns at them."""
    yield f"Source: {summary['source']}"
    yield _price_table(summary)
    if days := summary["history"]:
        yield from _history_tables(summary)
        moved = f"prices had moved {summary['threshold_pct']:g}% or more"
        yield f"Solved for {count(len(days), 'day')}: the first, the last, and whenever {moved}."
        yield replayed_advice(days)
    elif decision := summary["decision"]:
        yield f"Solved because {summary['reason']}."
        yield from _plan_tables(decision)
        if decision["fault"] and decision["adapted_usd"] is not None:
            plan = "Today's plan" if decision["against"] == TODAY else "The last plan"
            yield f"{plan} cannot be sailed as it is: {decision['fault']}."


def _next_steps(summary: Summary) -> Iterator[Block]:
    """What to change, and where to read more."""
    if decision := summary["decision"]:
        yield from _what_to_change(decision)
    if summary["failed"]:
        yield f"{count(summary['failed'], 'scenario')} failed."
    run = summary["run_id"][:8]
    yield (
        f"Run {run} stays current."
        if summary["outcome"] == "unchanged"
        else f"Every scenario: lsnd show {run}"
    )


def _prices(summary: Summary) -> list[tuple[str, str, str | None]]:
    """Each one's label, its name, and the feed's column for it."""
    columns = summary["columns"]
    listed = [(sentence(price.label), price.name, columns[price.key]) for price in PRICES]
    listed += [(fuel, price_setting(fuel), column) for fuel, column in columns["fuels"].items()]
    return [price for price in listed if price[1] in summary["prices"]]


def _price_table(summary: Summary) -> Table:
    before, after, rows = summary["prices_before"], summary["prices"], []
    for label, name, column in _prices(summary):
        old, new = (before or {}).get(name), after[name]
        change = f"{100 * (new / old - 1):+z.1f}%" if old and new is not None else NOTHING
        figures = [number(old, 1), number(new, 1), change] if before else [number(new, 1)]
        rows.append([label, *figures, column or "none; the case's own price applies"])
    days = [before["date"], after["date"], "Change"] if before else [after["date"]]
    return Table(["USD/t", *days, "Column"], rows, (0, len(days) + 1))


def _plan_tables(decision: Decision) -> Iterator[Table]:
    is_today = decision["against"] == TODAY
    name, plans = (
        "Today's plan" if is_today else "Last plan",
        [("Best plan now", "best_usd", "best_services")],
    )
    if decision["last_services"] is not None:
        plans[:0] = [
            *[("Last plan, when advised", "last_usd", "last_services")] * (not is_today),
            (f"{name} now, as it is", "as_is_usd", "last_services"),
            (f"{name} now, speed and cargo adapted", "adapted_usd", "adapted_services"),
        ]
    if decision["advised_usd"] not in (decision["adapted_usd"], decision["best_usd"]):
        plans.insert(-1, (f"{name} now, ships adapted too", "advised_usd", "advised_services"))
    figures = [(label, decision[usd], decision[key]) for label, usd, key in plans]
    if (today := decision["today"]) and (not is_today or decision["last_services"] is None):
        figures.append(("Today's plan now", today["profit_usd"], today["services"]))
    designs = _Designs()
    rows = [
        [
            label,
            *([NOTHING] * 4 if usd is None else [number(usd), *designs.cells(services), _knots(services)]),
        ]
        for label, usd, services in figures
    ]
    yield Table(["Plan", "USD/week", "Design", "Ships", "Knots ECA/open"], rows, (0,))
    yield designs.legend()


def _knots(services: Services) -> str:
    """For a network, the mean over the ships that sail in each zone."""
    means = []
    for speed in ("speed_eca_kn", "speed_open_kn"):
        knots = [one[speed] for one in services if sails_at(one, speed) for _ in range(one["ships"])]
        means.append(number(fmean(knots) if knots else None, 1))
    return "/".join(means) if services else NOTHING


def _what_to_change(decision: Decision) -> Iterator[Block]:
    changes = [ServiceChange(**change) for change in decision["service_changes"]]
    rows = change_rows(decision["last_services"], decision["advised_services"], changes, speeds=True)
    headers = ["Service", "Was", "Now", "Fleet", "Rotation", "What changes"]
    yield Table(headers, rows, (0, 3, 4, 5)).first(_MOST_SERVICES, "--json")
    if decision["search_gain_usd"]:
        yield search_remark(decision)


def _history_tables(summary: Summary) -> Iterator[Table]:
    days = summary["history"]
    shown = [days[0], *(b for a, b in pairwise(days) if _is_news(a, b))]
    prices = [(label, name) for label, name, column in _prices(summary) if column]
    designs = _Designs()
    rows = [
        [
            day["prices"]["date"],
            *(number(day["prices"].get(name), 1) for _, name in prices),
            *designs.cells(day["best_services"]),
            number(day["best_usd"]),
            number(day["today"]["profit_usd"]) if day["today"] else "",
            number(day["gain_usd"], sign="+"),
            day["advice"],
        ]
        for day in shown
    ]
    headers = [
        "From",
        *(label for label, _ in prices),
        "Best",
        "Ships",
        "USD/week",
        "Today's",
        "Gain",
        "Advice",
    ]
    yield Table(headers, rows, ())
    yield designs.legend()


def _is_news(before: Decision, day: Decision) -> bool:
    """Against today, a switch is advised again on every day that it pays."""
    is_advised = day["advice"] != before["advice"] if day["against"] == TODAY else day["advice"] == "switch"
    return is_advised or design_changed(before, day)


class _Designs:
    """A letter for each design, as rotations are too long for a row of figures."""

    def __init__(self) -> None:
        self._known: dict[RoutedIdentity, tuple[str, Services]] = {}

    def cells(self, services: Services) -> tuple[str, str]:
        """The design's letter, and its ships."""
        letter = ascii_uppercase[len(self._known) % 26] + str(len(self._known) // 26 or "")
        letter, _ = self._known.setdefault(routed_identity(services), (letter, services))
        return letter, number(sum(service["ships"] for service in services))

    def legend(self) -> Table:
        (letter, first), *_ = known = list(self._known.values())
        rows = []
        for other, services in known:
            changes = in_brief(first, services, service_changes(first, services, least_kn=math.inf))
            rows.append([other, *_class_and_calls(services), "; ".join(changes)])
        return Table(["Design", "Class", "Calls", f"Against {letter}"], rows, range(4))


def _class_and_calls(services: Services) -> tuple[str, str]:
    if len(services) == 1:
        return services[0]["vessel_class"], " ".join(services[0]["rotation"])
    return "", describe(services)
