"""A run's scenarios side by side."""

from collections.abc import Callable
from itertools import starmap
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from lsnd.reports.terminal.console import plain, table
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.reports.wording.text import NOTHING, gap_pct, number, share
from lsnd.study.results.run import Run
from lsnd.text import count

MOST_ROWS = 40
_MOST_ROTATIONS = 24  # in the list of networks
_SPARED = ("Demand\ncarried", "Against\nbase", "Proven\ngap", "Gain over\ntoday")  # in turn, to fit networks

Row = dict[str, Any]


def print_comparison(out: Console, run: Run, every: bool = False) -> None:
    """A long grid shows its base and its best and worst scenarios, unless `every` one is asked for."""
    info, ends = run.info, MOST_ROWS // 4
    rows = run.warehouse.rows(
        """SELECT * FROM comparison WHERE run_id = $run
           QUALIFY $every OR count(*) OVER () <= $most OR is_base
               OR row_number() OVER (ORDER BY profit_usd DESC NULLS LAST, position) <= $ends
               OR row_number() OVER (ORDER BY profit_usd NULLS FIRST, position) <= $ends
           ORDER BY position""",
        {"run": run.run_id, "every": every, "most": MOST_ROWS, "ends": ends},
    )
    tally = ", ".join(f"{info[key]:,} {key}" for key in ("solved", "reused", "failed") if info[key])
    heading = f"{info['case_name']}: {count(info['scenarios'], 'scenario')} ({tally or 'none solved'})"
    out.print(plain(f"Run {run.run_id} of {heading}", "bold"))
    if info["status"] != "completed":
        out.print(plain(f"This run is marked {info['status']}. {info['error'] or ''}", "yellow"))
    if not rows:
        return
    if len(rows) < info["solved"] + info["reused"] + info["failed"]:
        out.print(f"The base, and the {ends} best and worst. `lsnd show {run.run_id[:8]} --all` lists all.")
    letters = DesignLabels(run)
    out.print()
    out.print(_scenarios(rows, letters, out.width))
    out.print()
    _print_designs(out, rows, letters, every)
    _print_notes(out, rows, letters.networks)


def _scenarios(rows: list[Row], letters: DesignLabels, width: int) -> Table:
    columns: dict[str, Callable[[Row], object]] = {
        "Profit\nUSD/week": lambda row: number(row["profit_usd"]),
        "Against\nbase": _against_base,
        "Gain over\ntoday": lambda row: number(row["gain_over_today_usd"], sign="+"),
        "CO2\nt/week": lambda row: number(row["co2_t"]),
        "Demand\ncarried": lambda row: share(row["teu"] and row["teu"] / (row["teu"] + row["unserved_teu"])),
        "\nPlan": lambda row: letters.of_solve(row["solve_id"]),
        "\nShips": lambda row: row["ships"],
        "Services\n/ships": lambda row: f"{row['services']}/{row['ships']}",
        "Knots\nECA/open": _speeds,
        "Proven\ngap": _gap,
    }
    networks, has_today = letters.networks, any(row["today_profit_usd"] is not None for row in rows)
    wanted = {
        "Gain over\ntoday": has_today or not networks,
        "Demand\ncarried": networks,
        "\nShips": not networks,
        "Services\n/ships": networks,
        "Proven\ngap": any(row["bound_usd"] is not None for row in rows),
    }
    cells = {
        header: [plain("" if row["profit_usd"] is None else cell(row)) for row in rows]
        for header, cell in columns.items()
        if wanted.get(header, True)
    }
    for at, row in enumerate(rows):
        if row["profit_usd"] is None:
            cells["Profit\nUSD/week"][at] = plain(row["status"], "red")
    longest = max(len(word) for row in rows for word in ("Scenario", *row["name"].split()))
    for header in _SPARED if networks else ():
        if longest + sum(starmap(_width, cells.items())) > width:
            cells.pop(header, None)
    names = [plain(row["name"], "bold" * (row["is_base"] and row["profit_usd"] is not None)) for row in rows]
    return table(["\nScenario", *cells], zip(names, *cells.values(), strict=True))


def _width(header: str, cells: list[Text]) -> int:
    """With the gap before it."""
    return 2 + max(*map(len, header.split("\n")), *map(len, cells))


def _against_base(row: Row) -> object:
    change = row["profit_change_pct"]
    shown = NOTHING if change is None else f"{change:+z.2f}%"
    return "base" if row["is_base"] else plain(shown, "red" if (change or 0) < 0 else "green")


def _speeds(row: Row) -> str:
    eca_kn = NOTHING if row["speed_eca_kn"] is None else f"{row['speed_eca_kn']:.1f}"
    return f"{eca_kn}/{row['speed_open_kn']:.1f}" if row["ships"] else NOTHING


def _gap(row: Row) -> str:
    return NOTHING if row["bound_usd"] is None else f"{gap_pct(row['profit_usd'], row['bound_usd']):.2f}%"


def _print_designs(out: Console, rows: list[Row], letters: DesignLabels, every: bool) -> None:
    """A network lists the services that A lacks, if they are few."""
    if not (legend := letters.legend(letters.of_solve(row["solve_id"]) for row in rows)):
        return
    if not letters.networks:
        cells = [(entry.letter, *entry.services[0]) for entry in legend]
        out.print(table(["Plan", "Class", "Rotation"], cells, left=(0, 1, 2)))
        return
    listing = every or sum(len(entry.services) for entry in legend) <= _MOST_ROTATIONS
    lines: list[tuple[object, object]] = []
    for letter, summary, services in legend:
        lines.append((letter, summary))
        lines += [("", plain(f"{vessel}: {rotation}", "cyan")) for vessel, rotation in services if listing]
    out.print(table(["Plan", "Network"], lines, left=(0, 1)))
    hint = f"`lsnd show {rows[0]['run_id'][:8]} --scenario NAME` shows one network in full."
    out.print(plain(hint, "dim"))


def _print_notes(out: Console, rows: list[Row], networks: bool) -> None:
    notes = [f"{row['name']}: {row['error']}." for row in rows if row["error"]]
    if losing := sum(row["profit_usd"] is not None and row["profit_usd"] < 0 for row in rows):
        plan = "network found" if networks else "service"
        notes.append(f"In {count(losing, 'scenario')} no {plan} earns money, and the least loss is shown.")
    if notes:
        out.print()
    for note in notes:
        out.print(plain(note, "yellow"))
