"""Completes the draft of a case, which may be no more than its ports."""

from datetime import date

import pandas as pd

from lsnd.data import DEFAULT_CASE, FOLDER
from lsnd.inputs.case.normal_form import normal_form
from lsnd.inputs.case.read import CaseTables, read_case
from lsnd.schemas.case import CASE_TABLES

_NAMING_PORTS = ("distances", "eca_distances", "demand", "rates", "services")

_ABOUT = """# About this case

`lsnd init` estimated the distances that are marked so, and any miles by zone, from its own sea lanes.
They are for planning, not for navigation.
"""
_ABOUT_EXAMPLES = """
The vessel classes are examples. Their canal fees and drafts are made up: put in your own.
A class with no fee for a canal does not pass it.
"""


def complete(draft: CaseTables) -> tuple[dict[str, pd.DataFrame], str]:
    """The case's tables and its README.

    What the draft lacks is added: coordinates, distances, ECA miles, example vessels and parameters, empty
    demand, and this year.
    """
    # Geography takes a moment to load, and few commands need it.
    from lsnd.inputs.case.geography.distances import with_estimates
    from lsnd.inputs.case.geography.ports import placed

    example = read_case(FOLDER / DEFAULT_CASE).tables
    tables = {"vessels": _with_canal_fees(example["vessels"]), "parameters": example["parameters"]}
    tables |= {name: example[name].iloc[:0] for name in ("distances", "demand", "rates")}
    tables |= draft.tables
    ports = placed(tables["ports"], may_rename=draft.tables.keys().isdisjoint(_NAMING_PORTS))
    distances = with_estimates(ports, tables["distances"], tables.get("eca_distances"))
    tables |= {
        "ports": ports.fillna({"eca_nm": 0.0}),
        "distances": normal_form(distances, CASE_TABLES["distances"]),
        "parameters": _with_year(tables["parameters"]),
    }
    return tables, _ABOUT + ("" if "vessels" in draft.tables else _ABOUT_EXAMPLES)


def _with_canal_fees(vessels: pd.DataFrame) -> pd.DataFrame:
    """Made up, at about the real size. All are too deep for Kiel, and the largest too wide for Panama."""
    teu = vessels["capacity_teu"]
    return vessels.assign(
        draft_m=(11.5 + teu / 4500).round(1),
        suez_fee_usd=(150_000 + 35 * teu).round(-3),
        panama_fee_usd=(100_000 + 70 * teu).round(-3).where(teu < 15_000),
    )


def _with_year(parameters: pd.DataFrame) -> pd.DataFrame:
    this_year = pd.DataFrame({"name": ["year"], "value": [float(date.today().year)]})
    return pd.concat([parameters, this_year], ignore_index=True).drop_duplicates("name")
