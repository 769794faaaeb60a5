"""A study as the records with which its run begins."""

from collections.abc import Iterator

from lsnd.schemas.warehouse.runs import RUNS
from lsnd.study.ids import as_json
from lsnd.study.results.provenance import code_version, dependency_versions, new_id, now
from lsnd.study.scenarios.expand import label
from lsnd.study.scenarios.study import Study
from lsnd.warehouse.liveness import this_process
from lsnd.warehouse.records import Record, Rows, make_record, stamped_row
from lsnd_core.model.scenario import apply
from lsnd_core.version import SOLVER_VERSION

_SCENARIOS_A_RECORD = 5000


def _default_budget(study: Study) -> int | None:
    """None where each scenario's search settles its own."""
    if any(solver.fills_time_limit for solver in study.solvers):
        return None
    return study.solvers[0].default_budget(apply(study.case, {}))


def run_record(run_id: str, study: Study, command: str, prefect_run_id: str | None) -> Record:
    cells = {
        **vars(study.options),
        **this_process()._asdict(),
        "command": command,
        "case_name": study.tables.name,
        "case_hash": study.case_hash,
        "grid": as_json({part: value for part, value in vars(study.grid).items() if value}),
        "scenarios": len(study.scenarios),
        "budget": study.options.budget or _default_budget(study),
        "started_at": now(),
        "lsnd_version": code_version(),
        "solver_version": SOLVER_VERSION,
        "dependencies": as_json(dependency_versions()),
        "prefect_run_id": prefect_run_id,
    }
    rows: dict[str, Rows] = {
        "runs": [stamped_row(RUNS, cells)],
        "run_inputs": [(name, record.id) for name, record in study.inputs.items()],
        "run_warnings": list(enumerate(study.tables.warnings)),
    }
    return make_record("run", run_id, rows)


def scenario_records(run_id: str, study: Study) -> Iterator[Record]:
    layout = study.layout
    for first in range(0, len(study.scenarios), _SCENARIOS_A_RECORD):
        part = list(enumerate(study.scenarios[first : first + _SCENARIOS_A_RECORD], first))
        scenarios = [
            (at, run_id, s.id, s.name, as_json(s.settings), at == layout.nearest_base) for at, s in part
        ]
        axes = [
            (at, axis, run_id, label(values[at]), values[at] if isinstance(values[at], int | float) else None)
            for at, _ in part
            for axis, values in layout.values.items()
        ]
        yield make_record("scenarios", new_id(), {"scenarios": scenarios, "scenario_axes": axes})
