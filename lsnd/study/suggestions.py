"""The best single changes to today's services, by the names that the case gives things."""

from typing import Any

from lsnd.errors import Finding, InputError, LsndError
from lsnd.study.plans.services import by_name, today_names
from lsnd.study.scenarios.study import Study
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import apply
from lsnd_core.pricing.rules import lot_name
from lsnd_core.solution import Priced
from lsnd_core.suggest.changes import Change
from lsnd_core.suggest.effects import transit_effect
from lsnd_core.suggest.ranking import CannotSailError, Suggestion, Suggestions, suggest

Row = dict[str, Any]


def check_question(study: Study, top: int) -> None:
    problems = []
    if not study.case.today:
        cause = "the case has no services table, so there is nothing to change"
        problems.append(
            Finding(cause, "Add today's services, or design them with lsnd solve", study.tables.name)
        )
    if isinstance(top, bool) or not isinstance(top, int) or top < 1:
        problems.append(Finding(f"{top!r} is not a number of changes to list", "Ask for 1 or more", "--top"))
    if problems:
        raise InputError(problems)


def suggestions(study: Study, top: int, threads: int) -> Row:
    """What `lsnd suggest --json` prints, but for each change's sentence."""
    case, (scenario,) = study.case, study.scenarios
    problem = apply(case, scenario.settings)
    if not problem.today:
        raise LsndError("The closed ports end all of today's services. Design new ones with lsnd solve.")
    try:
        found = suggest(problem, top, threads)
    except CannotSailError as error:
        remedy = "Correct the services table, or design services with lsnd solve"
        raise LsndError(f"Today's services cannot sail in this scenario: {error}. {remedy}.") from None
    names = today_names(case, problem)
    return {
        "case_name": study.tables.name,
        "settings": dict(scenario.settings),
        "today": _plan(problem, found.today),
        "shortfall": found.shortfall,
        "retimed": None if found.retimed is found.today else _plan(problem, found.retimed),
        "changes_estimated": found.changes,
        "suggestions": [_row(problem, names, found, one) for one in found.best],
        "warnings": [str(warning) for warning in study.tables.warnings],
    }


def _plan(problem: Problem, priced: Priced) -> Row:
    week = priced.statement
    return {
        "profit_usd": week.profit_usd,
        "co2_t": week.co2_t,
        "teu": week.teu,
        "services": by_name(problem, priced.plan.services),
    }


def _row(problem: Problem, names: list[str], found: Suggestions, suggestion: Suggestion) -> Row:
    change, priced = suggestion
    before, after, effect = found.retimed.statement, priced.statement, transit_effect(found.retimed, priced)
    old, new = (one.plan.services[change.service] for one in (found.today, priced))
    return {
        "kind": str(change.kind),
        "service": names[change.service],
        **_calls(problem, change),
        "rotation": [problem.ports[port] for port in change.rotation],
        "vessel_class": problem.vessels[new.vessel].name,
        "ships": new.ships,
        "today_vessel_class": problem.vessels[old.vessel].name,
        "today_ships": old.ships,
        "gain_usd": after.profit_usd - before.profit_usd,
        "gain_over_today_usd": after.profit_usd - found.today.statement.profit_usd,
        "co2_change_t": after.co2_t - before.co2_t,
        "teu_change": after.teu - before.teu,
        "transit_change_days": effect.mean_days,
        "slowed_lane": None if effect.slowed_lot is None else lot_name(problem, effect.slowed_lot),
        "slowed_days": effect.slowed_days,
        **_plan(problem, priced),
    }


def _calls(problem: Problem, change: Change) -> Row:
    """The port whose call changes, and the ports on either side of where the call was and where it goes."""
    row: Row = dict.fromkeys(("port", "was_between", "between"))
    for key, rotation, call in (
        ("was_between", problem.today[change.service].rotation, change.old_call),
        ("between", change.rotation, change.new_call),
    ):
        if call is not None:
            before, row["port"], after = (
                problem.ports[rotation[at % len(rotation)]] for at in range(call - 1, call + 2)
            )
            row[key] = [before, after]
    return row
