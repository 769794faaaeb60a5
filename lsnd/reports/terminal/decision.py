"""A refresh's decision in a planner's words, once for the terminal and once as Markdown."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from string import ascii_uppercase
from typing import Any, NamedTuple

from rich.console import Console

from lsnd.reports.terminal.console import plain, table
from lsnd.reports.wording.advice import design_changed, headline, is_network, search_remark
from lsnd.reports.wording.service_changes import change_rows
from lsnd.reports.wording.text import NOTHING, number
from lsnd.schemas.prices import CARBON, ECA, OPEN_SEA
from lsnd.study.audit.diff.services import ServiceChange, in_brief, service_changes
from lsnd.study.plans.designs import NamedIdentity, describe, named_identity
from lsnd.study.refresh.decision import Decision
from lsnd.study.refresh.summary import Summary
from lsnd.text import count, printable

Services = list[dict[str, Any]]

_MOST_SERVICES = 20
_PRICES = (("Open-sea fuel", OPEN_SEA, "open_sea"), ("ECA fuel", ECA, "eca"), ("CO2", CARBON, "carbon"))


class _Strong(str):
    """A line that stands out."""


class _Table(NamedTuple):
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[int]


def print_decision(out: Console, summary: Summary) -> None:
    for at, block in enumerate(_blocks(summary)):
        out.print(end="\n" * bool(at))
        out.print(
            table(*block) if isinstance(block, _Table) else plain(block, "bold" * isinstance(block, _Strong))
        )


def as_markdown(summary: Summary) -> str:
    """The advice comes straight after the title, as a page is read from the top."""
    blocks = sorted(
        [*_blocks(summary), *summary["warnings"]], key=lambda block: not isinstance(block, _Strong)
    )
    return "\n\n".join(map(_markdown, blocks)) + "\n"


def _blocks(summary: Summary) -> Iterator[str | _Table]:
    yield _Strong(f"Refresh of {summary['case_name']} at the prices of {summary['prices']['date']}")
    yield f"Source: {summary['source']}"
    yield _price_table(summary)
    if days := summary["history"]:
        yield from _history_tables(days)
        moved = f"prices had moved {summary['threshold_pct']:g}% or more"
        yield f"Solved for {count(len(days), 'day')}: the first, the last, and whenever {moved}."
    elif decision := summary["decision"]:
        yield f"Solved because {summary['reason']}."
        yield from _plan_tables(decision)
        if decision["fault"] and decision["adapted_usd"] is not None:
            yield f"The last plan cannot be sailed as it is: {decision['fault']}."
    yield _Strong(headline(summary))
    if (decision := summary["decision"]) and is_network(decision):
        yield from _what_to_change(decision)
    if summary["failed"]:
        yield f"{count(summary['failed'], 'scenario')} failed."
    run = summary["run_id"][:8]
    yield (
        f"Run {run} stays current."
        if summary["outcome"] == "unchanged"
        else f"Every scenario: lsnd show {run}"
    )


def _price_table(summary: Summary) -> _Table:
    before, after, rows = summary["prices_before"], summary["prices"], []
    for label, name, column in _PRICES:
        old, new = (before or {}).get(name), after[name]
        change = f"{100 * (new / old - 1):+z.1f}%" if old and new is not None else NOTHING
        figures = [number(old, 1), number(new, 1), change] if before else [number(new, 1)]
        rows.append([label, *figures, summary["columns"][column] or "none; the case's own price applies"])
    days = [before["date"], after["date"], "Change"] if before else [after["date"]]
    return _Table(["USD/t", *days, "Column"], rows, (0, len(days) + 1))


def _plan_tables(decision: Decision) -> Iterator[_Table]:
    plans = [("Best plan now", "best_usd", "best_services")]
    if decision["last_services"] is not None:
        plans[:0] = [
            ("Last plan, when advised", "last_usd", "last_services"),
            ("Last plan now, as it is", "as_is_usd", "last_services"),
            ("Last plan now, speed and cargo adapted", "adapted_usd", "adapted_services"),
        ]
    if decision["advised_usd"] not in (decision["adapted_usd"], decision["best_usd"]):
        plans.insert(-1, ("Last plan now, ships adapted too", "advised_usd", "advised_services"))
    designs, rows = _Designs(), []
    for label, usd, key in plans:
        if decision[usd] is None:
            rows.append([label, *[NOTHING] * 4])
            continue
        rows.append([label, number(decision[usd]), *designs.cells(decision[key]), _knots(decision[key])])
    yield _Table(["Plan", "USD/week", "Design", "Ships", "Knots ECA/open"], rows, (0,))
    yield designs.legend()


def _knots(services: Services) -> str:
    """For a network, the mean over its ships."""
    if not (ships := sum(service["ships"] for service in services)):
        return NOTHING
    means = (sum(s[key] * s["ships"] for s in services) / ships for key in ("speed_eca_kn", "speed_open_kn"))
    return "/".join(f"{knots:.1f}" for knots in means)


def _what_to_change(decision: Decision) -> Iterator[str | _Table]:
    changes = [ServiceChange(**change) for change in decision["service_changes"]]
    rows = change_rows(decision["last_services"], decision["advised_services"], changes, speeds=True)
    if rows:
        headers = ["Service", "Was", "Now", "Fleet", "Rotation", "What changes"]
        yield _Table(headers, rows[:_MOST_SERVICES], (0, 3, 4, 5))
    if rows[_MOST_SERVICES:]:
        yield f"And {len(rows) - _MOST_SERVICES:,} more, which --json lists."
    if decision["search_gain_usd"]:
        yield search_remark(decision)


def _history_tables(days: list[Decision]) -> Iterator[_Table]:
    shown = [days[0], *(b for a, b in pairwise(days) if b["advice"] == "switch" or design_changed(a, b))]
    prices = [(label, name) for label, name, _ in _PRICES if days[-1]["prices"][name] is not None]
    designs = _Designs()
    rows = [
        [
            day["prices"]["date"],
            *(number(day["prices"][name], 1) for _, name in prices),
            *designs.cells(day["best_services"]),
            number(day["best_usd"]),
            number(day["gain_usd"], sign="+"),
            day["advice"],
        ]
        for day in shown
    ]
    headers = ["From", *(label for label, _ in prices), "Best", "Ships", "USD/week", "Gain", "Advice"]
    yield _Table(headers, rows, ())
    yield designs.legend()


class _Designs:
    """A letter for each design, as rotations are too long for a row of figures."""

    def __init__(self) -> None:
        self._known: dict[NamedIdentity, tuple[str, Services]] = {}

    def cells(self, services: Services) -> tuple[str, str]:
        """The design's letter, and its ships."""
        letter = ascii_uppercase[len(self._known) % 26] + str(len(self._known) // 26 or "")
        letter, _ = self._known.setdefault(named_identity(services), (letter, services))
        return letter, number(sum(service["ships"] for service in services))

    def legend(self) -> _Table:
        known = list(self._known.values())
        if all(len(services) == 1 for _, services in known):
            rows = [[letter, one["vessel_class"], " ".join(one["rotation"])] for letter, (one,) in known]
            return _Table(["Design", "Class", "Rotation"], rows, (0, 1, 2))
        (letter, first), rows = known[0], []
        for other, services in known:
            changes = service_changes(first, services, least_kn=math.inf)
            rows.append([other, describe(services), "; ".join(in_brief(first, services, changes))])
        return _Table(["Design", "Network", f"Against {letter}" if known[1:] else ""], rows, (0, 1, 2))


def _markdown(block: str | _Table) -> str:
    if isinstance(block, str):
        return f"**{_escaped(block)}**" if isinstance(block, _Strong) else _escaped(block)
    rule = [":--" if at in block.left else "--:" for at in range(len(block.headers))]
    header, *rows = ([_escaped(cell) for cell in row] for row in (block.headers, *block.rows))
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def _escaped(text: str) -> str:
    """Names from users' files stay text: no markup, tags or links."""
    return re.sub(r"([\\`*_\[\]<>|&~#!@]|:(?=//)|(?<=www)\.)", r"\\\1", printable(text).replace("\n", " "))
