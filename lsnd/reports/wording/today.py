"""What "today" means in a comparison, and why a scenario has none."""

from lsnd.reports.measures import Row
from lsnd.reports.wording.plans import service_or_network
from lsnd.reports.wording.text import listed
from lsnd.schemas.axes import AXES
from lsnd.study.ids import as_json
from lsnd.text import count
from lsnd_core.model.design import Network
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import Case, Settings, apply
from lsnd_core.pricing.refusal import why_refused

_CHOICES = {
    "class": "vessel",
    "number of ships": "ships",
    "ECA speed": "speed_eca_kn",
    "open-sea speed": "speed_open_kn",
}
_NEVER_FORBID = {"fuel_factor", "freight_factor", "demand_factor"} | {
    name for name, axis in AXES.items() if axis.unit.startswith("USD")
}


def chosen_for_today(today: Network) -> str:
    """Which parts of today's services are lsnd's choice rather than the case's; "" if none is."""
    left_open = {
        name: sum(getattr(design, field) is None for design in today) for name, field in _CHOICES.items()
    }
    if left_open["ECA speed"] == left_open["open-sea speed"]:
        left_open["speeds"] = left_open.pop("ECA speed")
        del left_open["open-sea speed"]
    chosen = [
        name + f" (for {services} of {len(today)} services)" * (services < len(today))
        for name, services in left_open.items()
        if services
    ]
    if not chosen:
        return ""
    return (
        f"The case leaves today's {listed(chosen)} open, so lsnd chose the most profitable. "
        "What really sails today may earn less."
    )


def changes_in_words(result: Row) -> str:
    """Empty without a services table, and for today's own rotations."""
    if not (changes := result["changes"]):
        return ""
    return f"The plan makes {count(changes, 'change')} to today's calls, counting each call added or dropped."


def cannot(fault: str, link: str = ", as") -> str:
    """What services cannot do, to follow their name. Those that only miss a contract can sail."""
    rest = fault.removeprefix("these services ")
    return rest if rest != fault else f"cannot sail{link} {fault}"


class Refusals:
    """Why today's services cannot sail, worked out once for scenarios that differ only in prices."""

    def __init__(self, case: Case) -> None:
        self._case, self._known = case, dict[str, str]()

    def sentence(self, settings: Settings) -> str:
        """For a scenario that has a plan, and no figures for today."""
        rules = as_json({axis: value for axis, value in settings.items() if axis not in _NEVER_FORBID})
        if rules not in self._known:
            today, reason = self._case.today, _why_not_today(apply(self._case, settings))
            what, why = service_or_network(len(today)), cannot(reason, " in this scenario:")
            self._known[rules] = f"There is no comparison with today's {what}, which {why}."
        return self._known[rules]


def _why_not_today(problem: Problem) -> str:
    if not problem.today:
        return "too many of its ports are closed"
    if problem.has_contracts:  # Only the cargo flow can tell which of them fall short.
        from lsnd_core.solvers import solver_for

        if error := solver_for(problem).evaluate(problem, problem.today).error:
            return error
    return why_refused(problem, problem.today)


def about_today(case: Case, result: Row) -> str:
    """What to know of the comparison in a result that has a plan; "" if there is nothing."""
    if result["today"] or not case.today:
        return chosen_for_today(case.today)
    return Refusals(case).sentence(result["settings"])
