"""The tables that say what each run was asked, and which solves answer it."""

from lsnd.schemas.table import Table
from lsnd.schemas.warehouse.columns import RUN, SOLVE, WRITTEN_IN, column, optional

_PART = column("part_id", "text", "The record that holds the row.")
_POSITION = column("position", "integer", "The scenario's place in its grid, from 0.")

RUNS = Table(
    "runs",
    "What each run was asked, and where it ran.",
    (
        RUN,
        column("command", "text", "What started it, such as run, solve or evaluate."),
        column("case_name", "text", "The case's folder, workbook or bundled name."),
        column("case_hash", "text", "A hash of all its input tables."),
        column("grid", "text", "The grid, as JSON."),
        column("scenarios", "integer", "How many scenarios the grid has."),
        column("algorithm", "text", "annealing or paper."),
        column("seed", "integer", "The seed of every search."),
        optional("budget", "integer", "The most moves of a search from nothing; empty for a network's own."),
        optional("time_limit_s", "number", "Wall seconds allowed for a scenario."),
        column("prove", "boolean", "Whether bounds were asked for."),
        column("started_at", "time", "In UTC."),
        column("lsnd_version", "text", "The release, with a hash of its source."),
        column("solver_version", "text", "A hash of the solver's source."),
        column("dependencies", "text", "Versions of Python and the libraries, as JSON."),
        optional("prefect_run_id", "text", "Prefect's id for the flow run."),
        column("host", "text", "The machine."),
        column("pid", "integer", "The process."),
        column("pid_started", "number", "When the process began, in Unix seconds."),
        WRITTEN_IN,
    ),
)

RUN_INPUTS = Table(
    "run_inputs",
    "The input tables of each run. Table T's rows are in input_T.",
    (
        RUN,
        column("table_name", "text", "ports, demand and so on."),
        column("table_hash", "text", "Its content's hash."),
    ),
)

RUN_WARNINGS = Table(
    "run_warnings",
    "What looked suspicious in a run's input.",
    (RUN, column("number", "integer", "Counts from 0."), column("message", "text", "The warning.")),
)

EVENTS = Table(
    "events",
    "What happened to a run after it started. The latest of each kind counts.",
    (
        column("event_id", "text", "The event."),
        RUN,
        column("happened_at", "time", "In UTC."),
        column("kind", "text", "status, label or note."),
        column("value", "text", "For a status: completed, failed or interrupted."),
        optional("detail", "text", "Why a run failed."),
    ),
)

SCENARIOS = Table(
    "scenarios",
    "Each run's grid, expanded.",
    (
        _PART,
        _POSITION,
        RUN,
        column("scenario_id", "text", "A hash of its name and settings, so the same in every run."),
        column("name", "text", "What it is called."),
        column("settings", "text", "What it sets, as JSON."),
        column("is_base", "boolean", "Whether others are compared with it: it is the base, or the nearest."),
    ),
)

SCENARIO_AXES = Table(
    "scenario_axes",
    "Where each scenario lies on each axis that its grid varies; the case's own value if it sets none.",
    (
        _PART,
        _POSITION,
        column("axis", "text", "The axis."),
        RUN,
        column("label", "text", "The value as text."),
        optional("value", "number", "The value, if it is a number."),
    ),
)

CHOICES = Table(
    "choices",
    "Which solve answers each scenario.",
    (
        _PART,
        _POSITION,
        RUN,
        SOLVE,
        column("closing", "boolean", "Whether the closing pass made this choice, in place of the first."),
        optional("reused_from", "text", "The earlier run that made the solve."),
    ),
)

KINDS = {
    "run": (RUNS, RUN_INPUTS, RUN_WARNINGS),
    "event": (EVENTS,),
    "scenarios": (SCENARIOS, SCENARIO_AXES),
    "choices": (CHOICES,),
}
