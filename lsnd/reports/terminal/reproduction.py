"""The paper's tables beside ours, for a terminal 100 columns wide."""

from collections.abc import Iterator

from rich.console import Console
from rich.table import Table

from lsnd.reports.terminal.console import plain, table
from lsnd.reports.wording.text import number
from lsnd.study.paper.claims import Claim
from lsnd.study.paper.figures import Figures
from lsnd.study.paper.reproduce import SOURCES, Comparison, Flow, Reproduction

_WIDTH = 100
_MEASURES = {"profit_usd": "Profit, USD a week", "fuel_usd": "Fuel, USD a week", "co2_t": "CO2, t a week"}
_VERDICT_STYLES = {"holds": "green", "holds in part": "yellow", "does not hold": "red"}


def print_reproduction(out: Console, found: Reproduction) -> None:
    rows = [row for row in found.comparisons if row.table is not None]
    out.print(
        plain("Lan, Tao and Wu (2023), Sustainability 15(4), 3734: Tables 7 to 12 computed afresh", "bold")
    )
    for source, meaning in SOURCES.items():
        out.print(f"  {source.capitalize():<10} {meaning}")
    for title, body in _sections(rows, found):
        out.print()
        out.print(plain(title, "bold"))
        for part in body:
            out.print(part, width=min(out.width, _WIDTH))
    out.print()
    out.print("Today's rotation is our stand-in for COSCO's MPNW service, which the paper only draws.")


def _sections(rows: list[Comparison], found: Reproduction) -> Iterator[tuple[str, list[object]]]:
    for field, title in _MEASURES.items():
        yield title, [_measure(rows, field)]
    rotations = list(dict.fromkeys(row.figures[s].rotation for s in ("printed", "optimum") for row in rows))
    key = table(["", "Rotation"], [(n, " ".join(calls)) for n, calls in enumerate(rotations, 1)], left=(1,))
    yield (
        "Designs: rotation, ships, and knots in ECAs / on the open sea",
        [_designs(rows, rotations), "", key],
    )
    yield "Cargo in the base scenario (Table 8), TEU a week", [_cargo(found.cargo)]
    yield "The printed base plan under the physical model", list(_faults(rows[0], found.cargo))
    yield (
        "The paper's claims, tested on the optimum",
        [p for n, c in enumerate(found.claims, 1) for p in _claim(n, c)],
    )


def _measure(rows: list[Comparison], field: str) -> Table:
    cells = (
        [row.table, row.scenario, *(number(getattr(row.figures.get(s), field, None)) for s in SOURCES)]
        for row in rows
    )
    return table(["Table", "Scenario", *map(str.capitalize, SOURCES)], cells, left=(1,))


def _designs(rows: list[Comparison], rotations: list[tuple[str, ...]]) -> Table:
    def design(plan: Figures) -> list[object]:
        speeds = f"{plan.speed_eca_kn:.2f} / {plan.speed_open_kn:.2f}"
        return [rotations.index(plan.rotation) + 1, f"{plan.vessel_class} × {plan.ships}", speeds]

    cells = ([row.scenario, *design(row.figures["printed"]), *design(row.figures["optimum"])] for row in rows)
    return table(["Scenario", "", "Printed", "Knots", "", "Optimum", "Knots"], cells, left=(0, 2, 5))


def _cargo(flows: list[Flow]) -> Table:
    def totals(name: str, part: list[Flow]) -> list[object]:
        demand, printed, optimum = (
            number(sum(teu)) for teu in zip(*(flow[2:] for flow in part), strict=True)
        )
        return [name, demand, printed, sum(flow.printed_teu > flow.demand_teu for flow in part), optimum]

    origins = dict.fromkeys(flow.origin for flow in flows)
    cells = [totals(origin, [flow for flow in flows if flow.origin == origin]) for origin in origins]
    return table(["From", "Demand", "Printed", "Lots over demand", "Optimum"], [*cells, totals("all", flows)])


def _faults(base: Comparison, flows: list[Flow]) -> Iterator[str]:
    written, real = base.figures["equations"], base.figures["physical"]
    needed, counted = number(real.round_trip_h), number(written.round_trip_h)
    over = sum(flow.printed_teu > flow.demand_teu for flow in flows)
    yield f"  Its round trip takes {needed} h, and {real.ships} ships allow {168 * real.ships:,} h."
    yield f"  Its equations make that {counted} h, as they handle only cargo for the next call."
    yield f"  It burns {real.co2_t / written.co2_t:.1f} times the fuel of its equations, which count a day's."
    yield f"  {over} of its {sum(flow.printed_teu > 0 for flow in flows)} lots are larger than their demand."


def _claim(position: int, claim: Claim) -> Iterator[object]:
    yield ""
    yield plain(f"{position}. {claim.claim} ").append(claim.verdict.upper(), _VERDICT_STYLES[claim.verdict])
    checks = Table.grid(padding=(0, 1))
    for check in claim.checks:
        checks.add_row("  ", "yes" if check.holds else "no ", plain(f"{check.part}: {check.evidence}"))
    yield checks
