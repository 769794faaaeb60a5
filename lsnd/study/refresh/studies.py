"""The studies that a refresh solves. Prices go into the case's own tables, where any audit finds them."""

from collections.abc import Sequence
from dataclasses import replace

from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.normal_form import normal_form
from lsnd.inputs.case.parameter_values import parameter_table, parameter_values
from lsnd.inputs.case.read import CaseTables
from lsnd.inputs.grid.read import Grid
from lsnd.inputs.prices.read import Prices, Quote
from lsnd.schemas.case import PARAMETERS
from lsnd.schemas.fuels import FUELS
from lsnd.schemas.prices import NAMES
from lsnd.study.scenarios.expand import Scenario, expand, own_value
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import Study
from lsnd_core.model.fuels import price_setting


class RefreshGrid:
    """What a refresh gives the grid flow beside a case's id: its grid, read already, and where to start."""

    __slots__ = ("_grid", "_starts")  # Prefect then shows it by name, not item by item.

    def __init__(self, study: Study) -> None:
        self._grid, self._starts = study.grid, study.starts

    def study(self, tables: CaseTables, options: Options) -> Study:
        case = to_case(tables.tables)
        return Study(tables, case, self._grid, expand(self._grid, case), options, starts=self._starts)


def at_prices(study: Study, prices: Prices) -> Study:
    """The whole grid at these prices. A scenario's replacements and factors then apply on top."""
    own = study.tables.tables[PARAMETERS.name]
    frame = parameter_table(parameter_values(own) | {n: usd for n, usd in prices.items() if n in NAMES})
    tables = study.tables.tables | {PARAMETERS.name: normal_form(frame, PARAMETERS)}
    if prices.keys() - NAMES:
        fuels = tables[FUELS.name]
        fed = fuels["fuel"].map(price_setting).map(prices)
        tables[FUELS.name] = normal_form(fuels.assign(usd_per_t=fed.fillna(fuels["usd_per_t"])), FUELS)
    case = to_case(tables)
    scenarios = expand(study.grid, case)
    return replace(study, tables=replace(study.tables, tables=tables), case=case, scenarios=scenarios)


def base_of(study: Study) -> Scenario:
    return study.scenarios[study.layout.nearest_base]


def through_history(study: Study, quotes: Sequence[Quote]) -> Study:
    """The base scenario on each of these days, as a grid with a scenario a day."""
    fixed = base_of(study).settings
    own = {name: own_value(study.case, name) or 0.0 for name in quotes[-1].prices}
    days = [{n: usd for n, usd in (own | quote.prices).items() if n not in fixed} for quote in quotes]
    grid = Grid(fixed, [(str(quote.day), prices) for quote, prices in zip(quotes, days, strict=True)])
    return at_prices(replace(study, grid=grid), quotes[-1].prices)


def move_pct(before: Prices, after: Prices) -> float:
    """The largest change of any price that both have. A rise from nothing counts as 100%."""
    moves = (abs(after[n] - before[n]) / (before[n] or after[n] or 1) for n in before.keys() & after.keys())
    return round(100 * max(moves, default=0.0), 9)


def days_that_moved(quotes: Sequence[Quote], threshold_pct: float) -> list[Quote]:
    """The days on which a daily refresh would have solved, and the last."""
    days = [quotes[0]]
    for quote in quotes[1:]:
        moved = move_pct(days[-1].prices, quote.prices) >= threshold_pct
        if moved or quote.prices.keys() != days[-1].prices.keys() or quote is quotes[-1]:
            days.append(quote)
    return days
