"""A grid's answers as tables of text, for the terminal and the page."""

from typing import NamedTuple

from lsnd.reports.measures import Row
from lsnd.reports.tables import Table
from lsnd.reports.wording import answers as wording
from lsnd.reports.wording.answers import design_fleet
from lsnd.reports.wording.axes import axis_name, axis_value
from lsnd.reports.wording.text import NOTHING, number, share

_MOST_ROWS = 40


class Answer(NamedTuple):
    title: str
    sentence: str
    table: Table


def tabulate(answers: Row) -> dict[str, Answer]:
    """By the name of each one's SQL view."""
    parts = {
        "sensitivity": ("What moves profit and CO2", wording.sensitivity, _sensitivity),
        "design_changes": ("Where the best design changes", wording.design_changes, _design_changes),
        "robust_design": ("The safest design", wording.robust_design, _robust_design),
        "carbon_tradeoff": ("Profit against CO2", wording.carbon_tradeoff, _carbon_tradeoff),
    }
    if len(answers["transit_tradeoff"]) > 1:
        parts["transit_tradeoff"] = "What a day of promise costs", wording.transit_tradeoff, _transit_tradeoff
    if len(answers["co2_frontier"]) > 1:
        parts["co2_frontier"] = "What a cap on CO2 costs", wording.co2_frontier, _co2_frontier
    tables = {
        view: Answer(title, sentence(answers), table(answers).first(_MOST_ROWS, f"the SQL view {view}"))
        for view, (title, sentence, table) in parts.items()
    }
    steps = answers["change_tradeoff"]
    return tables | ({"change_tradeoff": further_changes(steps)} if steps[1:] else {})


def further_changes(steps: list[Row]) -> Answer:
    """From a run's rows of change_tradeoff."""
    rows = [
        [
            "any" if row["max_changes"] is None else row["max_changes"],
            number(row["changes"]),
            "no plan" if row["profit_usd"] is None else number(row["profit_usd"]),
            "" if row["gain_over_today_usd"] is None else number(row["gain_over_today_usd"], sign="+"),
            *(number(row[key], sign="+") for key in ("gain_usd", "gain_usd_per_change")),
        ]
        for row in steps
    ]
    headers = [
        "Changes\nallowed",
        "Changes\nmade",
        "Profit\nUSD/week",
        "Gain over\ntoday",
        "Gain over\nrow above",
    ]
    note = "A change is a call added to today's services or dropped from them. A moved call is two."
    table = Table(*Table([*headers, "Each further\nchange earns"], rows, ()).columns(), note=note)
    sentence = wording.change_tradeoff(steps)
    return Answer(
        "What each further change earns", sentence, table.first(_MOST_ROWS, "the SQL view change_tradeoff")
    )


def _sensitivity(answers: Row) -> Table:
    headers = ["\nAxis", "\nBase", "Profit\nelasticity", "CO2\nelasticity", "Profit swing\nUSD/week"]
    rows = [
        [
            axis_name(row["axis"]),
            axis_value(row["axis"], row["base_label"]),
            *(number(row[key], 3, "+") for key in ("profit_elasticity", "co2_elasticity")),
            *(number(row[key]) for key in ("profit_swing_usd", "co2_swing_t")),
        ]
        for row in answers["sensitivity"]
    ]
    return Table([*headers, "CO2 swing\nt/week"], rows, (0, 1))


def _design_changes(answers: Row) -> Table:
    rows = [
        [
            axis_name(row["axis"]),
            *(axis_value(row["axis"], row[key]) for key in ("from_label", "to_label")),
            _what_changes(row),
            "no plan" if row["services"] is None else design_fleet(row),
            "forced" if row["gain_usd"] is None and row["services"] is not None else number(row["gain_usd"]),
        ]
        for row in answers["design_changes"]
    ]
    headers = ["\nAxis", "\nFrom", "\nTo", "\nWhat changes", "\nNew fleet", "Change gains\nUSD/week"]
    return Table(headers, rows, range(5))


def _what_changes(row: Row) -> str:
    """Between networks, the count of services that begins the change in words."""
    if row["changed"] == "feasibility" or row["services"] == row["from_services"] == 1:
        return str(row["changed"])
    tally = str(row["change"]).partition(";")[0]
    return f"ships only: {tally}" if row["changed"] == "ships" else tally


def _robust_design(answers: Row) -> Table:
    rows = [
        [
            wording.design_name(row),
            design_fleet(row),
            "cannot sail" if row["unsailable"] else number(row["worst_regret_usd"]),
            number(row["mean_regret_usd"]),
            row["worst_scenario"] if row["unsailable"] or row["worst_regret_usd"] > 1 else NOTHING,
        ]
        for row in answers["robust_design"]
    ]
    headers = ["", "\nFleet", "Worst regret\nUSD/week", "Mean regret\nUSD/week", "\nWorst in"]
    return Table(headers, rows, (0, 1, 4))


def _carbon_tradeoff(answers: Row) -> Table:
    rows = [
        [
            number(row["carbon_usd_per_t"], 1),
            *(number(row[key]) for key in ("profit_usd", "co2_t")),
            *(number(row[key], 1) for key in ("avoided_t", "cost_usd_per_t")),
        ]
        for row in answers["carbon_tradeoff"]
    ]
    headers = ["Carbon\nUSD/t", "Profit\nUSD/week", "CO2\nt/week", "Avoided\nt/week", "Cost\nUSD/t avoided"]
    return Table(headers, rows, ())


def _co2_frontier(answers: Row) -> Table:
    rows = [
        [
            "none" if row["max_co2_t"] is None else number(row["max_co2_t"]),
            "no plan" if row["profit_usd"] is None else number(row["profit_usd"]),
            *(number(row[key]) for key in ("co2_t", "teu", "avoided_t", "cost_usd_per_t", "last_tonne_usd")),
        ]
        for row in answers["co2_frontier"]
    ]
    headers = ["Cap\nt/week", "Profit\nUSD/week", "CO2\nt/week", "Carried\nTEU/week", "Avoided\nt/week"]
    note = (
        "A tonne avoided costs the profit given up since the row above, with the design free to change. "
        "For the last tonne the design is held."
    )
    return Table([*headers, "Cost\nUSD/t avoided", "Last tonne\nUSD"], rows, (), note=note)


def _transit_tradeoff(answers: Row) -> Table:
    rows = [
        [
            axis_value("transit_factor", str(row["transit_factor"])),
            *(number(row[key], 1) for key in ("promised_days", "transit_days")),
            number(row["teu"]),
            "" if row["on_time_share"] is None else share(row["on_time_share"]),
            *(number(row[key]) for key in ("profit_usd", "cost_usd_per_day")),
        ]
        for row in answers["transit_tradeoff"]
    ]
    headers = ["Transit\nfactor", "Promise\ndays", "Transit\ndays", "Carried\nTEU/week", "On\ntime"]
    note = "The promise is a mean over all demand. A day costs the profit given up since the row above."
    table = Table([*headers, "Profit\nUSD/week", "A day costs\nUSD/week"], rows, ())
    return Table(*table.columns(), note=note)
