"""A grid's answers as tables of text, for the terminal and the page."""

from typing import NamedTuple

from lsnd.reports.measures import Row
from lsnd.reports.wording import answers as wording
from lsnd.reports.wording.answers import design_fleet
from lsnd.reports.wording.axes import axis_name, axis_value
from lsnd.reports.wording.text import NOTHING, number

_MOST_ROWS = 40


class Answer(NamedTuple):
    title: str
    sentence: str
    headers: list[str]
    left: tuple[int, ...]  # the columns that hold words
    rows: list[list[str]]
    cut: int = 0  # how many more rows there are


def tabulate(answers: Row) -> dict[str, Answer]:
    """By the name of each one's SQL view."""
    whole = {
        "sensitivity": _sensitivity(answers),
        "design_changes": _design_changes(answers),
        "robust_design": _robust_design(answers),
        "carbon_tradeoff": _carbon_tradeoff(answers),
    }
    return {
        view: answer._replace(rows=answer.rows[:_MOST_ROWS], cut=len(answer.rows[_MOST_ROWS:]))
        for view, answer in whole.items()
    }


def _sensitivity(answers: Row) -> Answer:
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
    sentence = wording.sensitivity(answers)
    return Answer("What moves profit and CO2", sentence, [*headers, "CO2 swing\nt/week"], (0, 1), rows)


def _design_changes(answers: Row) -> Answer:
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
    return Answer(
        "Where the best design changes", wording.design_changes(answers), headers, (0, 1, 2, 3, 4), rows
    )


def _what_changes(row: Row) -> str:
    """Between networks, the count of services that begins the change in words."""
    if row["changed"] == "feasibility" or row["services"] == row["from_services"] == 1:
        return str(row["changed"])
    tally = str(row["change"]).partition(";")[0]
    return f"ships only: {tally}" if row["changed"] == "ships" else tally


def _robust_design(answers: Row) -> Answer:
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
    return Answer("The safest design", wording.robust_design(answers), headers, (0, 1, 4), rows)


def _carbon_tradeoff(answers: Row) -> Answer:
    rows = [
        [
            number(row["carbon_usd_per_t"], 1),
            *(number(row[key]) for key in ("profit_usd", "co2_t")),
            *(number(row[key], 1) for key in ("avoided_t", "cost_usd_per_t")),
        ]
        for row in answers["carbon_tradeoff"]
    ]
    headers = ["Carbon\nUSD/t", "Profit\nUSD/week", "CO2\nt/week", "Avoided\nt/week", "Cost\nUSD/t avoided"]
    return Answer("Profit against CO2", wording.carbon_tradeoff(answers), headers, (), rows)
