"""A solution as the warehouse's record."""

from typing import Any

from lsnd.schemas.warehouse.solves import SOLVES
from lsnd.study.ids import as_json
from lsnd.study.plans.commitment_rows import contract_costs
from lsnd.study.plans.rows import plan_rows, solve_cells, transit_by_lot
from lsnd.study.plans.services import by_name, locks
from lsnd.study.solving.request import SolveRequest, Stage
from lsnd.warehouse.records import Record, make_record, stamped_row
from lsnd_core.model.methods import DEFAULT_METHOD
from lsnd_core.model.problem import Problem
from lsnd_core.solution import Priced, Solution


def solve_record(
    solve_id: str,
    key: str,
    run_id: str,
    problem: Problem,
    request: SolveRequest,
    solution: Solution,
    seconds: float,
) -> Record:
    best, start = solution.best, request.start
    cells = {
        "solve_key": key,
        "run_id": run_id,
        "stage": request.stage,
        "settings": as_json(request.settings),
        "method": request.settings.get("method", DEFAULT_METHOD),
        "seed": request.options.seed,
        "budget": request.budget,
        "start": None if start is None else as_json(by_name(problem, start)),
        "status": solution.status,
        "stop_reason": solution.stop_reason,
        "error": solution.error,
        "moves": solution.moves,
        "pricings": solution.pricings,
        "solve_seconds": seconds,
        "bound_usd": solution.bound_usd,
        "last_tonne_usd": solution.last_tonne_usd,
        "trail": as_json(list(map(int, solution.trail))) if solution.trail else None,
        **solve_cells(problem, best),
        **(_today(problem, solution.today) if solution.today else {}),
    }
    own = {SOLVES.name: [stamped_row(SOLVES, cells)]}
    if best:
        today_days = transit_by_lot(problem, *solution.today) if solution.today else {}
        contract_usd = contract_costs(problem, best.plan, start if request.stage == Stage.EVALUATE else None)
        own |= plan_rows(problem, *best, today_days, contract_usd)
    return make_record("solve", solve_id, own)


def _today(problem: Problem, today: Priced) -> dict[str, Any]:
    services = zip(by_name(problem, today.plan.services), locks(problem, today.plan.services), strict=True)
    return {
        "today_profit_usd": today.statement.profit_usd,
        "today_co2_t": today.statement.co2_t,
        "today_ets_t": today.statement.ets_t,
        "today_services": as_json([one | {"locked": bool(lock)} for one, lock in services]),
    }
