"""A verification and a replay, for the terminal."""

from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console

from lsnd.reports.terminal.console import plain, table
from lsnd.study.audit.verify import Verification
from lsnd.text import count

if TYPE_CHECKING:
    from lsnd.study.audit.replay import Replay

_MOST_ROWS = 20
_VERDICTS = {
    "identical": "identical",
    "repriced": "only repriced",
    "different": "different",
    "mispriced": "not earning what is stored",
}


def print_verification(out: Console, found: Verification, home: Path) -> None:
    checked = f"{count(found.records, 'record')} checked and {count(found.plans, 'plan')} repriced"
    if not found.ok:
        out.print(
            plain(f"Verification failed, with {count(found.fault_count, 'fault')}: {checked}.", "bold red")
        )
        for fault in found.faults:
            out.print(plain(f"  - {fault}"), soft_wrap=True)
        if found.fault_count > len(found.faults):
            out.print(f"  and {found.fault_count - len(found.faults):,} more.")
        out.print("Do not rely on what is named. Restore the warehouse from a copy if you have one.")
    elif found.records:
        out.print(plain(f"The warehouse is intact: {checked}.", "bold green"))
    else:
        out.print(plain(f"There is nothing to verify in {home}."), soft_wrap=True)
    if found.earlier_plans:
        out.print(f"Only hashes were checked for the {count(found.earlier_plans, 'plan')} before --since.")
    if found.head:
        out.print(f"Head: {found.head}", soft_wrap=True)
    if found.head and found.ok:
        advice = "Keep it elsewhere: `lsnd verify --head HASH` then shows that none of this was rewritten."
        out.print(plain(advice, "dim"))


def print_replay(out: Console, found: "Replay") -> None:
    scenarios = count(len(found.scenarios), "scenario")
    if found.identical:
        out.print(plain(f"Run {found.run_id} is identical: {scenarios} solved again.", "bold green"))
    else:
        tally = ", ".join(f"{n:,} {_VERDICTS[verdict]}" for verdict, n in found.counts.items() if n)
        state = "stands" if found.ok else "is not identical"
        out.print(
            plain(f"Run {found.run_id} {state}. Of {scenarios}: {tally}.", "bold" if found.ok else "bold red")
        )
    if not found.counts["mispriced"]:
        out.print("Every stored plan was repriced, and earns what is stored.")
    if found.versions:
        out.print()
        out.print(plain("It was solved under another version, whose search may take another path.", "yellow"))
        rows = ((one.name, one.before or "", one.after or "") for one in found.versions)
        out.print(table(["", "Then", "Now"], rows, left=range(3)))
    others = [scenario for scenario in found.scenarios if scenario.verdict != "identical"]
    others.sort(key=lambda scenario: scenario.verdict == "repriced")
    if others:
        out.print()
    for scenario in others[:_MOST_ROWS]:
        reasons = "; ".join(reason for solve in scenario.solves for reason in solve.reasons)
        out.print(plain(f"{scenario.name}: {reasons}."))
    if len(others) > _MOST_ROWS:
        out.print(f"And {len(others) - _MOST_ROWS:,} more, which --json lists.")
