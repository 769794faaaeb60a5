"""One result: what to sail and what it earns. Only `--all` fills more than a screen or two."""

import shlex
from collections.abc import Iterator

from rich.console import Console

from lsnd.reports import regulation, worth
from lsnd.reports.measures import Row
from lsnd.reports.tables import Table
from lsnd.reports.terminal.blocks import Block, Line, print_blocks
from lsnd.reports.terminal.cargo import cargo_blocks
from lsnd.reports.terminal.console import plain
from lsnd.reports.terminal.services import fleet_table, service_table, timetables
from lsnd.reports.wording.plans import plan_warnings, service_or_network, stopped_early, was_given
from lsnd.reports.wording.profit import named_lines
from lsnd.reports.wording.text import gap_pct, listed, number, sentence
from lsnd.reports.wording.today import about_today, changes_in_words
from lsnd.study.plans.designs import describe, fleet_in_words
from lsnd_core.model.scenario import Case

_MOST_ROWS = 5
_CHOICE_NAMES = {
    "vessel_class": "class",
    "ships": "ships",
    "speed_eca_kn": "ECA speed",
    "speed_open_kn": "open-sea speed",
}


def print_result(out: Console, result: Row, every: bool = False, case: Case | None = None) -> None:
    """With the result's `case`, it also says what stands behind the comparison with today."""
    print_blocks(out, _blocks(result, every, case))


def _blocks(result: Row, every: bool, case: Case | None) -> Iterator[Block]:
    reused = f", reused from run {result['reused_from']}" if result["reused_from"] else ""
    yield plain(f"Run {result['run_id']}, scenario {result['name']}: {result['status']}{reused}", "bold")
    if result["profit_usd"] is None:
        lead = "there is no plan: " * (not str(result["error"]).startswith("no plan "))
        yield plain(sentence(f"{lead}{result['error']}."), "red")
        return
    yield [*_what_to_sail(result), *_totals(result), *_cautions(result)]
    if case and (remark := about_today(case, result)):
        yield remark
    yield service_table(result["services"], every)
    yield fleet_table(result)
    lines = [(name, number(usd)) for name, usd in named_lines(result)]
    yield Table(["", "USD/week"], [*lines, ("Profit", number(result["profit_usd"]))], total=True)
    for topic in regulation.topics(result).values():
        yield [plain(topic.name, "bold"), topic.text, topic.method]
        yield topic.table.first(None if every else _MOST_ROWS)
    yield from timetables(result["services"], every)
    yield from cargo_blocks(result, every)
    yield from _worth(result, None if every else _MOST_ROWS)
    if not every:
        run = result["run_id"][:8] + f" --scenario {shlex.quote(result['name'])}" * (result["name"] != "base")
        yield [
            plain(f"`lsnd show {run} --all` lists every timetable and lot, and emissions by leg.", "dim"),
            plain(f"`lsnd report {run}` draws the plan on a map.", "dim"),
        ]


def _worth(result: Row, most: int | None) -> Iterator[Block]:
    if result["contracts"]:
        yield [plain("Contracts", "bold"), worth.contracts_sentence(result), worth.CONTRACT_METHOD]
        yield worth.contract_table(result).first(most)
    if (lanes := worth.lane_table(result)).rows or result["slot_values"]:
        yield [plain("What cargo is worth", "bold"), worth.slots_sentence(result), worth.lane_method(result)]
        if len(result["slot_values"] or ()) > 1:
            yield worth.slot_table(result).first(most)
        yield lanes.first(most)


def _what_to_sail(result: Row) -> Iterator[Line]:
    if not (services := result["services"]):
        yield "Sail nothing." if was_given(result) else "Sail nothing: no service found pays its way."
        return
    yield f"Sail {describe(services)}."
    left_open = {choice for service in services for choice in service.get("chosen", ())}
    if chosen := [name for choice, name in _CHOICE_NAMES.items() if choice in left_open]:
        yield f"Chosen where left open: {listed([*chosen, 'cargo'])}."


def _totals(result: Row) -> Iterator[Line]:
    """The week's figures, against today's and against what is proven."""
    profit, bound = result["profit_usd"], result["bound_usd"]
    yield (
        f"A week: {number(profit, 2)} USD profit, {number(result['teu'])} TEU, "
        f"{number(result['co2_t'])} t CO2, {number(result['so2_t'], 1)} t SO2."
    )
    if today := result["today"]:
        gain, more = (number(result[key] - today[key], sign="+") for key in ("profit_usd", "co2_t"))
        services, ships = today["services"], sum(one["ships"] for one in today["services"])
        fleet = fleet_in_words(len(services), ships, services[0]["vessel_class"] if services else None)
        yield f"Against today's {service_or_network(len(services))} ({fleet}): {gain} USD, {more} t CO2."
    yield changes_in_words(result)
    if bound is not None and _searched(result):
        gap = gap_pct(profit, bound)
        yield f"Proven: no plan earns more than {number(bound, 2)} USD, a gap of {gap:.3f}%."


def _cautions(result: Row) -> Iterator[Line]:
    services = result["services"]
    if services and result["profit_usd"] < 0:
        least = _searched(result) and len(services) == 1 and not services[0]["locked"]
        yield plain(
            "No service earns money here; this one loses least." if least else "It loses money.", "yellow"
        )
    yield plain(stopped_early(result) or "", "yellow")
    yield from (plain(warning, "yellow") for warning in plan_warnings(result))


def _searched(result: Row) -> bool:
    """Otherwise the rotations were the user's or today's, and nothing can be said of others."""
    return not (was_given(result) or result["stop_reason"] == "exact" or result["method"] == "mpnw-lro")
