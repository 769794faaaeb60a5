"""A run's scenarios side by side."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator

from rich.console import Console

from lsnd.reports.answer_tables import further_changes
from lsnd.reports.measures import Row
from lsnd.reports.regulation import COMPARED, charges_table
from lsnd.reports.tables import Table
from lsnd.reports.terminal.blocks import Block, Line, print_blocks
from lsnd.reports.terminal.console import plain
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.reports.wording.text import NOTHING, gap_pct, number, share
from lsnd.reports.wording.today import Refusals, chosen_for_today
from lsnd.study.results.run import Run
from lsnd.study.results.speeds import SAILED_COMPARISON
from lsnd.text import count
from lsnd_core.model.scenario import Case

MOST_ROWS = 40
_ENDS = MOST_ROWS // 4
_MOST_ROTATIONS = 24  # under the plans' letters
_CII, _ = COMPARED["worst_cii_rating"]
_SPARE = (
    _CII,
    "\nChanges",
    "On\ntime",
    "Demand\ncarried",
    "Gain over\ntoday",
    "Against\nbase",
    "Proven\ngap",
)
_WHERE_KNOWN = {
    "Gain over\ntoday": "today_profit_usd",
    "On\ntime": "on_time_share",
    "\nChanges": "changes",
    "Proven\ngap": "bound_usd",
}

_Columns = dict[str, Callable[[Row], object]]


def print_comparison(out: Console, run: Run, every: bool = False) -> None:
    """A long grid shows its base and its best and worst scenarios, unless `every` one is asked for."""
    print_blocks(out, _blocks(run, every))


def _blocks(run: Run, every: bool) -> Iterator[Block]:
    rows = run.warehouse.rows(
        f"""SELECT * FROM {SAILED_COMPARISON}
           QUALIFY $every OR count(*) OVER () <= $most OR is_base
               OR row_number() OVER (ORDER BY profit_usd DESC NULLS LAST, position) <= $ends
               OR row_number() OVER (ORDER BY profit_usd NULLS FIRST, position) <= $ends
           ORDER BY position""",
        {"run": run.run_id, "every": every, "most": MOST_ROWS, "ends": _ENDS},
    )
    yield list(_heading(run.info, len(rows)))
    if rows:
        labels = DesignLabels(run)
        charges = charges_table(rows)
        only_ratings = charges.headers[1:] == [_CII]
        yield _scenarios(rows, labels, only_ratings)
        if not only_ratings:
            yield charges
        yield _designs(rows, labels, every)
        yield from _further_changes(run)
        yield [plain(note, "yellow") for note in _notes(rows)]
        yield list(_today(run.case, rows))


def _heading(info: Row, shown: int) -> Iterator[Line]:
    done = {key: info[key] for key in ("solved", "reused", "failed") if info[key]}
    tally = ", ".join(f"{amount:,} {key}" for key, amount in done.items()) or "none solved"
    yield plain(
        f"Run {info['run_id']} of {info['case_name']}: {count(info['scenarios'], 'scenario')} ({tally})",
        "bold",
    )
    if info["status"] != "completed":
        yield plain(f"This run is marked {info['status']}. {info['error'] or ''}", "yellow")
    if shown < sum(done.values()):
        yield f"The base, and the {_ENDS} best and worst. `lsnd show {info['run_id'][:8]} --all` lists all."


def _scenarios(rows: list[Row], labels: DesignLabels, with_ratings: bool) -> Table:
    ships: _Columns = {"\nShips": lambda row: row["ships"]}
    if labels.most_services > 1:
        ships = {"Services\n/ships": lambda row: f"{row['services']}/{row['ships']}"}
    columns: _Columns = {
        "Profit\nUSD/week": lambda row: number(row["profit_usd"]),
        "Against\nbase": _against_base,
        "Gain over\ntoday": lambda row: number(row["gain_over_today_usd"], sign="+"),
        "CO2\nt/week": lambda row: number(row["co2_t"]),
        "Demand\ncarried": lambda row: share(row["teu"] and row["teu"] / (row["teu"] + row["unserved_teu"])),
        "On\ntime": lambda row: "" if row["on_time_share"] is None else share(row["on_time_share"]),
        "\nPlan": lambda row: labels.of_solve(row["solve_id"]),
        "\nChanges": lambda row: "" if row["changes"] is None else row["changes"],
        **ships,
        "Knots\nECA/open": _speeds,
        **({_CII: lambda row: row["worst_cii_rating"] or ""} if with_ratings else {}),
        "Proven\ngap": _gap,
    }
    for header, key in _WHERE_KNOWN.items():
        if all(row[key] is None for row in rows):
            del columns[header]
    cells = {
        header: [plain("" if row["profit_usd"] is None else cell(row)) for row in rows]
        for header, cell in columns.items()
    }
    for at, row in enumerate(rows):
        if row["profit_usd"] is None:
            cells["Profit\nUSD/week"][at] = plain(row["status"], "red")
    names = [plain(row["name"], "bold" * (row["is_base"] and row["profit_usd"] is not None)) for row in rows]
    return Table(["\nScenario", *cells], list(zip(names, *cells.values(), strict=True)), spare=_SPARE)


def _further_changes(run: Run) -> Iterator[Block]:
    if (steps := run.warehouse.rows("FROM change_tradeoff WHERE run_id = ?", [run.run_id]))[1:]:
        answer = further_changes(steps)
        yield [plain(answer.title, "bold"), answer.sentence]
        yield answer.table


def _against_base(row: Row) -> object:
    change = row["profit_change_pct"]
    shown = NOTHING if change is None else f"{change:+z.2f}%"
    return "base" if row["is_base"] else plain(shown, "red" if (change or 0) < 0 else "green")


def _speeds(row: Row) -> str:
    return (
        "/".join(number(row[key], 1) for key in ("speed_eca_kn", "speed_open_kn"))
        if row["ships"]
        else NOTHING
    )


def _gap(row: Row) -> str:
    return NOTHING if row["bound_usd"] is None else f"{gap_pct(row['profit_usd'], row['bound_usd']):.2f}%"


def _designs(rows: list[Row], labels: DesignLabels, every: bool) -> Table:
    """What each letter stands for: the services that A lacks, unless they are too many to list."""
    legend = labels.legend(labels.of_solve(row["solve_id"]) for row in rows)
    listing = every or sum(len(entry.services) for entry in legend) <= max(_MOST_ROTATIONS, len(legend))
    lines: list[tuple[object, ...]] = []
    for letter, summary, services in legend:
        own: list[tuple[str, Line]] = [
            (vessel, plain(calls, "cyan")) for vessel, calls in services if listing
        ]
        if labels.most_services > 1 or not own:
            own.insert(0, ("", summary))
        lines += [("" if at else letter, *line) for at, line in enumerate(own)]
    hint = f"`lsnd show {rows[0]['run_id'][:8]} --scenario NAME` shows one plan in full."
    return Table(["Plan", "Class", "Rotation" if listing else "Services"], lines, range(3), note=hint)


def _today(case: Case, rows: list[Row]) -> Iterator[str]:
    """What was chosen for today's services, and each reason for which a scenario rules them out."""
    planned = [row for row in rows if case.today and row["profit_usd"] is not None]
    if any(row["today_profit_usd"] is not None for row in planned) and (
        chosen := chosen_for_today(case.today)
    ):
        yield chosen
    refusals, names = Refusals(case), defaultdict(list)
    for row in planned:
        if row["today_profit_usd"] is None:
            names[refusals.sentence(json.loads(row["settings"]))].append(row["name"])
    for reason, (first, *others) in names.items():
        yield first + f" (and {len(others):,} more)" * bool(others) + f": {reason}"


def _notes(rows: list[Row]) -> Iterator[str]:
    yield from (f"{row['name']}: {row['error']}." for row in rows if row["error"])
    if losing := sum(row["profit_usd"] is not None and row["profit_usd"] < 0 for row in rows):
        yield f"In {count(losing, 'scenario')} no plan found earns money, and the least loss is shown."
