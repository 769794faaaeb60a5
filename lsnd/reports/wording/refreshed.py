"""The advice of the refresh that made a run, for wherever the run is shown."""

from typing import NamedTuple

from lsnd.reports.wording import advice as wording
from lsnd.reports.wording.plans import service_or_network
from lsnd.reports.wording.text import number
from lsnd.study.plans.designs import describe
from lsnd.study.refresh.summary import summarise
from lsnd.study.results.run import Run
from lsnd_core.model.constants import TIE_USD


class Advice(NamedTuple):
    headline: str | None  # in place of the plan's own, which would bid the reader sail it
    sentences: list[str]


def advice(run: Run, scenario: str | None = None) -> Advice | None:
    """If a refresh made the run. `scenario` is the one whose plan is shown with it, by default the base."""
    if not (own := run.warehouse.rows("SELECT * FROM refresh_history WHERE run_id = ?", [run.run_id])):
        return None
    summary = summarise(run.warehouse, own[0]["refresh_id"])
    if not (days := summary["history"] or list(filter(None, [summary["decision"]]))):
        return None
    day, sentences = days[-1], [wording.replayed_advice(days)] if summary["history"] else []
    date, advised = day["prices"]["date"], day["advised_services"]
    today = list(filter(None, [wording.about_today(summary)]))
    if day["advice"] == "first":
        sentences.append(
            f"The prices of {date} are the first, so there is no plan yet to keep or switch from."
        )
        return Advice(None, [*sentences, *today])
    if summary["history"]:
        sentences.append("The last day's advice follows.")
    sentences += [wording.keep_or_switch(day, summary["switching_cost_usd"]), *today]
    sentences.append(
        f"At the prices of {date}, the plan advised earns {number(day['advised_usd'])} USD a week."
    )
    if day["search_gain_usd"]:
        sentences.append(wording.search_remark(day))
    if own[0]["outcome"] == "solved" and not own[0]["is_current"]:
        sentences.append("A later refresh has replaced this advice.")
    shown = run.stored_result()
    if scenario not in (None, shown["name"], shown["scenario_id"]):
        return Advice(
            None, [*sentences, "The advice is for the run's base, and not the scenario shown here."]
        )
    if abs(shown["profit_usd"] - day["advised_usd"]) > TIE_USD:
        sentences.append(
            f"The plan shown below is the search's, {describe(shown['services'])}, not the one advised."
        )
    what = service_or_network(len(advised))
    keep = f"Keep today's {what}:" if wording.starts_from_today(day) else f"Keep the {what} last advised:"
    return Advice(f"{keep if day['advice'] == 'keep' else 'Switch to'} {describe(advised)}", sentences)
