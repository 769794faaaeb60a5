"""Refresh at new prices. Nothing heavy is imported until a server is starting."""

import os
from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from lsnd.api.ingesting import checking_ahead
from lsnd.home import Home, find_home
from lsnd.server.parameters import as_parameter, as_parameters, as_prices
from lsnd.server.session import prefect_session

if TYPE_CHECKING:
    import pandas as pd

    from lsnd.inputs.case.read import CaseSource
    from lsnd.inputs.grid.read import GridSource
    from lsnd.study.refresh.job import RefreshJob


class Choices(TypedDict, total=False):
    """The options of `lsnd refresh`. Those from `settings` on are as for `lsnd.run`."""

    open_sea_column: str | None
    eca_column: str | None
    carbon_column: str | None
    ets_column: str | None
    fuel_columns: dict[str, str] | None
    date_column: str | None
    date_order: str | None
    as_of: str | date | None
    since: str | date | None
    threshold_pct: float
    switching_cost_usd: float
    against: str
    max_age_days: int
    max_jump: float
    timeout_s: float
    settings: Mapping[str, Any] | None
    vary: Mapping[str, Any] | None
    seed: int
    budget: int | None
    time_limit_s: float | None
    prove: bool
    algorithm: str
    fresh: bool
    workers: int | None
    dask: str | None
    label: str | None
    note: str | None
    out: str | os.PathLike[str] | None


def refresh(
    case: "CaseSource | None" = None,
    grid: "GridSource" = None,
    *,
    prices: "str | os.PathLike[str] | pd.DataFrame | None" = None,
    home: Home = None,
    **choices: Unpack[Choices],
) -> dict[str, Any]:
    """Solve a grid at a feed's latest prices, as a Prefect flow, and say whether to change the plan.

    Gives what `lsnd refresh --json` prints, less "scenarios". Raises InputError for bad input or prices.
    """
    with prefect_session() as connect:
        from pydantic import SecretStr

        from lsnd.study.refresh.job import PRICES_VARIABLE

        source = as_parameter(prices) or os.environ.get(PRICES_VARIABLE)
        with checking_ahead():
            checked_job(case, grid, as_prices(source), {**choices, "home": home})
        connect()
        from lsnd.flows.refresh import refresh_flow

        # Prefect stores a flow's parameters, and a secret's as stars.
        hidden = SecretStr(source) if isinstance(source, str) else source
        given = as_parameters(case=case, grid=grid, prices=hidden, home=find_home(home), **choices)
        return dict(refresh_flow(**given))


def checked_job(
    case: "CaseSource | None", grid: "GridSource", prices: Any, choices: Mapping[str, Any]
) -> "RefreshJob":
    from lsnd.study.refresh.job import prepare_job
    from lsnd.study.results.history import check_label
    from lsnd.study.solving.start import check_out_folder

    check_label(choices.get("label"))
    check_out_folder(choices.get("out"))
    return prepare_job(case, grid, prices, choices)
