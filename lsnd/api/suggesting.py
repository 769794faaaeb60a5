"""The best single changes to today's services."""

import logging
from collections.abc import Mapping
from typing import Any

import pandas as pd

from lsnd.home import Home
from lsnd.inputs.case.read import CaseSource
from lsnd.reports.wording.suggestions import about_today, change_in_words
from lsnd.reports.wording.today import chosen_for_today
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving.cores import all_cores
from lsnd.study.suggestions import check_question, suggestions

_COLUMNS = {
    "change": "str",
    **dict.fromkeys(["gain_usd", "co2_change_t", "teu_change", "transit_change_days"], "float64"),
    "slowed_lane": "str",
    "slowed_days": "float64",
    **dict.fromkeys(["kind", "service", "port"], "str"),
    "rotation": "object",
    "vessel_class": "str",
    "ships": "int64",
    **dict.fromkeys(["gain_over_today_usd", "profit_usd", "co2_t", "teu"], "float64"),
    "services": "object",
}


def suggest(
    case: CaseSource, *, settings: Mapping[str, Any] | None = None, top: int = 10, home: Home = None
) -> pd.DataFrame:
    """The `top` best single changes to the case's services table, the best first. Nothing is stored.

    The frame's `attrs` hold what the gains are measured from: `today`, `retimed`, `shortfall` and `notes`.
    """
    found = suggest_as_json(case, settings, top, home)
    frame = pd.DataFrame(found["suggestions"], columns=list(_COLUMNS)).astype(_COLUMNS)
    frame.attrs = {key: found[key] for key in ("today", "retimed", "shortfall", "notes")}
    return frame


def suggest_as_json(
    case: CaseSource, settings: Mapping[str, Any] | None, top: int, home: Home = None
) -> dict[str, Any]:
    study = prepare(case, settings=settings, home=home)
    check_question(study, top)
    for warning in study.tables.warnings:
        logging.getLogger("lsnd").warning("%s", warning)
    study.solvers[0].warm_up()
    found = suggestions(study, top, all_cores())
    rows = (row | {"change": change_in_words(row)} for row in found["suggestions"])
    return found | {
        "suggestions": [{key: row[key] for key in _COLUMNS} for row in rows],
        "notes": about_today(found, chosen_for_today(study.case.today)),
    }
