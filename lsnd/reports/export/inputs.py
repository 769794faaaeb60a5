"""What a run was given, written back as files, with the command that solves them to the same result."""

import json
import shlex
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.templates.write import check_free, write_case
from lsnd.reports.export.files import drafting, refuse_existing, write_csv
from lsnd.study.results.inputs import stored_case
from lsnd.study.results.run import Run
from lsnd.study.scenarios.expand import label
from lsnd_core.model.scenario import Case, apply
from lsnd_core.solvers import solver_for


def check_room(run: Run, path: Path) -> None:
    """Raises InputError if the inputs would replace anything."""
    check_free(path)
    refuse_existing(_companions(run, path).values())


def export_inputs(run: Run, path: Path) -> tuple[list[Path], str]:
    """Write the case to a folder or a workbook, with the grid or plan. Returns the paths and the command."""
    check_room(run, path)
    tables, files = stored_case(run.warehouse, run.run_id).tables, _companions(run, path)
    scenarios = run.warehouse.rows(
        "SELECT name, settings FROM scenarios WHERE run_id = ? ORDER BY position", [run.run_id]
    )
    settings = {row["name"]: json.loads(row["settings"]) for row in scenarios}
    sets = [
        word
        for axis, value in next(iter(settings.values())).items()
        for word in ("--set", f"{axis}={label(value)}")
    ]
    options = list(_options(run, to_case(tables), settings.values()))
    write_case(tables, path)
    if "plan.json" in files:
        with drafting(list(files.values())) as drafts:
            drafts[files["plan.json"]].write_text(
                json.dumps({"services": _given_plan(run)}), encoding="utf-8"
            )
        words = ["evaluate", str(path), str(files["plan.json"]), *sets]
    elif files:
        _write_grid(files, json.loads(run.info["grid"]).get("base", {}), settings)
        words = ["run", str(path), "--grid", str(files["grid.yaml"]), *options]
    else:
        words = ["solve", str(path), *sets, *options]
    return [path, *files.values()], shlex.join(["lsnd", *words])


def _companions(run: Run, path: Path) -> dict[str, Path]:
    """The files beside the case's tables."""
    names = ["grid.yaml", "scenarios.csv"] if run.info["scenarios"] > 1 else []
    names = ["plan.json"] if _given_plan(run) is not None else names
    if path.suffix.lower() == ".xlsx":
        return {name: path.with_name(f"{path.stem}-{name}") for name in names}
    return {name: path / name for name in names}


def _given_plan(run: Run) -> Any:
    query = "SELECT start FROM results WHERE run_id = ? AND stage = 'evaluate' LIMIT 1"
    return next((json.loads(row["start"]) for row in run.warehouse.rows(query, [run.run_id])), None)


def _write_grid(files: dict[str, Path], base: dict[str, Any], settings: dict[str, dict[str, Any]]) -> None:
    """Every scenario is listed, so that no later release can expand or sample the grid differently."""
    axes = list(dict.fromkeys(axis for one in settings.values() for axis in one))
    rows = (
        [name, *(label(one[axis]) if axis in one else None for axis in axes)]
        for name, one in settings.items()
    )
    base = {axis: label(value) if value is None else value for axis, value in base.items()}
    grid = ({"base": base} if base else {}) | {"table": files["scenarios.csv"].name}
    with drafting(list(files.values())) as drafts:
        write_csv(drafts[files["scenarios.csv"]], ["name", *axes], rows)
        YAML().dump(grid, drafts[files["grid.yaml"]])


def _options(run: Run, case: Case, scenarios: Iterable[dict[str, Any]]) -> Iterator[str]:
    """The solver's options that are not the defaults."""
    info = run.info
    problems = (apply(case, settings) for settings in scenarios)
    budgets = (solver_for(one).default_budget(one, info["time_limit_s"]) for one in problems)
    by_default = info["budget"] is None or all(budget == info["budget"] for budget in budgets)
    for flag, key, default in (
        ("--seed", "seed", 0),
        ("--budget", "budget", info["budget"] if by_default else None),
        ("--time-limit", "time_limit_s", None),
        ("--algorithm", "algorithm", "annealing"),
    ):
        if info[key] not in (default, None):
            yield from (flag, label(info[key]))
    if info["prove"]:
        yield "--prove"
