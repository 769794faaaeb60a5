"""A grid's answers in the terminal."""

from collections.abc import Iterator

from rich.console import Console

from lsnd.reports.answer_tables import tabulate
from lsnd.reports.measures import Row
from lsnd.reports.tables import Table
from lsnd.reports.terminal.blocks import Block, print_blocks
from lsnd.reports.terminal.console import plain
from lsnd.reports.wording.answers import REPRICED, coverage, design_services
from lsnd.reports.wording.plans import fleet
from lsnd.study.analysis.answers import Analysis

_MOST_SERVICES = 20


def print_answers(out: Console, analysis: Analysis) -> None:
    print_blocks(out, _blocks(analysis.run.info, analysis.as_dict()))


def _blocks(info: Row, answers: Row) -> Iterator[Block]:
    around = f", around scenario {answers['base']}" if answers["base"] else ""
    title = plain(f"Run {info['run_id']} of {info['case_name']}{around}", "bold")
    yield [title, plain(coverage(info, answers) or "", "yellow")]
    if answers["base"] is None:
        return
    for view, answer in tabulate(answers).items():
        if view == "carbon_tradeoff" and not answer.table.rows and answers["co2_frontier"][1:]:
            continue
        yield [plain(answer.title, "bold"), answer.sentence]
        yield answer.table
        if view == "robust_design" and (first := answers[view][0])["design"] == "robust":
            rows = [
                (fleet(one["ships"], one["vessel_class"]), plain(" ".join(one["rotation"]), "cyan"))
                for one in design_services(first)
            ]
            yield Table(["Robust design", "Rotation"], rows, (0, 1)).first(_MOST_SERVICES, "--json")
    if any(row["position"] is None for row in answers["axis_curves"]):
        yield plain(REPRICED, "dim")
