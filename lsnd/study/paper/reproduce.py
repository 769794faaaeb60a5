"""The paper's results beside its plans priced afresh, and beside ours."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from lsnd.data import DEFAULT_CASE, FOLDER
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd.study.paper.claims import FURTHER_SCENARIOS, Claim, judge_claims
from lsnd.study.paper.equations import price_as_written
from lsnd.study.paper.figures import Figures, described, physical
from lsnd.study.paper.printed import Printed, printed_plan, printed_results
from lsnd_core.model.design import Design
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Settings, apply
from lsnd_core.pricing.statement import price
from lsnd_core.service.evaluate import best_of
from lsnd_core.service.solve import solve
from lsnd_core.solution import Priced

SOURCES = {
    "printed": "what the paper prints",
    "equations": "its plan, with Table 8's cargo, priced under its equations as written",
    "physical": "the same plan priced under the physical model, whose rules it breaks",
    "repaired": "its rotation, class and ships, with the best speeds and cargo that keep the rules",
    "optimum": "the best plan that lsnd finds",
}


class Comparison(NamedTuple):
    table: int | None  # the paper's; None for a scenario that only a claim needs
    scenario: str
    settings: Settings
    figures: dict[str, Figures]  # by source; a printed design that cannot be sailed has no repair


class Flow(NamedTuple):
    """A cell of Table 8."""

    origin: str
    destination: str
    demand_teu: float
    printed_teu: float
    optimum_teu: float


class Reproduction(NamedTuple):
    comparisons: list[Comparison]
    cargo: list[Flow]
    claims: list[Claim]

    def records(self) -> dict[str, list[dict[str, Any]]]:
        """Three flat tables, as the JSON and the DataFrames give them."""
        results = [
            {"table": table, "scenario": scenario, "settings": dict(settings), "source": source}
            | given._asdict()
            for table, scenario, settings, figures in self.comparisons
            for source, given in figures.items()
        ]
        claims = [
            {"number": number, "claim": claim.claim, "verdict": claim.verdict} | check._asdict()
            for number, claim in enumerate(self.claims, 1)
            for check in claim.checks
        ]
        return {"results": results, "cargo": [flow._asdict() for flow in self.cargo], "claims": claims}


def reproduce(progress: Callable[[str], None] = lambda scenario: None) -> Reproduction:
    case = to_case(read_case(FOLDER / DEFAULT_CASE).tables)
    printed = {column.scenario: column for column in printed_results(case)}
    comparisons, best = [], dict[str, Priced]()
    for name, settings in ({name: c.settings for name, c in printed.items()} | FURTHER_SCENARIOS).items():
        progress(name)
        problem, column = apply(case, settings), printed.get(name)
        found = solve(problem).best
        assert found is not None  # The bundled case limits no fleet.
        best[name] = found
        figures = dict(_from_the_paper(problem, column) if column else ()) | {
            "optimum": physical(problem, found)
        }
        comparisons.append(Comparison(column.table if column else None, name, settings, figures))
    return Reproduction(
        comparisons,
        _cargo(apply(case, {}), printed["base"], best["base"]),
        judge_claims({row.scenario: row.figures["optimum"] for row in comparisons}),
    )


def _from_the_paper(problem: Problem, column: Printed) -> Iterator[tuple[str, Figures]]:
    service = column.service
    plan, design = printed_plan(problem, service), described(problem, service)
    statement = price(problem, plan)
    yield "printed", Figures(*design, column.profit_usd, column.cost_usd, column.fuel_usd, column.co2_t)
    yield "equations", Figures(*design, *price_as_written(problem, plan), teu=statement.teu)
    yield "physical", physical(problem, Priced(plan, statement))
    if repaired := best_of(problem, Design(service.rotation, service.vessel, service.ships)):
        yield "repaired", physical(problem, repaired)


def _cargo(problem: Problem, column: Printed, best: Priced) -> list[Flow]:
    lots, plans = problem.lots, (printed_plan(problem, column.service), best.plan)
    return [
        Flow(
            problem.ports[lots.origin[lot]],
            problem.ports[lots.destination[lot]],
            demand,
            *(sum((part.teu for part in plan.cargo if part.lot == lot), 0.0) for plan in plans),
        )
        for lot, demand in enumerate(lots.teu.tolist())
    ]
