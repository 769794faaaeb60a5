"""A refresh in progress: read the prices, see what they are worth solving, and decide."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from lsnd.errors import Finding, InputError, LsndError, WarehouseError
from lsnd.inputs.case.parameter_values import exchange_rates
from lsnd.inputs.prices import checks as price_checks
from lsnd.inputs.prices.feeds import feed_name
from lsnd.inputs.prices.read import Feed, Quote, read_feed
from lsnd.schemas.case import PARAMETERS
from lsnd.schemas.prices import CARBON, ETS, FUELS, PRICES, Price, fuel_price
from lsnd.study.ids import content_id
from lsnd.study.refresh.decision import Decision, best_known_usd, decide
from lsnd.study.refresh.job import RefreshJob
from lsnd.study.refresh.locks import exclusively
from lsnd.study.refresh.log import (
    StoredRefresh,
    last_solved,
    newest_day_since,
    price_cells,
    read_refresh,
    store_prices,
    store_refresh,
)
from lsnd.study.refresh.rules import TODAY
from lsnd.study.refresh.starts import starts_after
from lsnd.study.refresh.studies import at_prices, base_of, days_that_moved, move_pct, through_history
from lsnd.study.refresh.today import Today
from lsnd.study.results.provenance import new_id, now
from lsnd.study.results.run import Run
from lsnd.study.results.stored import StoredCases
from lsnd.study.scenarios.expand import own_value
from lsnd.study.scenarios.study import Study
from lsnd.warehouse.store import Warehouse
from lsnd_core.model.fuels import price_setting
from lsnd_core.model.problem import Problem
from lsnd_core.model.scenario import apply
from lsnd_core.solvers import solver_for
from lsnd_core.version import SOLVER_VERSION

_FAR_OFF = 8
_SWITCHING_COST = "the switching cost"
_log = logging.getLogger("lsnd")


class Refresh:
    """Its steps are `read_prices`, `worth_solving` and, once that study has been run, `decide`."""

    def __init__(self, warehouse: Warehouse, job: RefreshJob, prefect_run_id: str | None = None) -> None:
        self.id, self.warnings = new_id(), list[str]()
        self._warehouse, self._job, self._rules = warehouse, job, job.rules
        self._last: StoredRefresh | None = None
        self._fresh, self._cases = False, StoredCases(warehouse)
        self._days: list[Quote] = []  # the days to solve
        self._decisions: list[Decision] = []
        self._row: dict[str, Any] = {
            "refresh_id": self.id,
            "track_id": job.track_id,
            "case_name": job.study.tables.name,
            "source": feed_name(job.prices),
            "threshold_pct": job.rules.threshold_pct,
            "switching_cost_usd": job.rules.switching_cost_usd,
            "against": job.rules.against,
            "fingerprint": _fingerprint(job),
            "prefect_run_id": prefect_run_id,
        }

    @contextmanager
    def recorded(self) -> Iterator[None]:
        """Wait for any other refresh of this case and grid, and at the end store how this one went."""
        waiting = "Waiting for another refresh of this case and grid to finish."
        self._warehouse.check()
        with exclusively(self._warehouse.home, self._job.track_id, lambda: _log.info(waiting)):
            self._row |= {"refreshed_at": now(), "as_of": self._rules.day}
            self._last = last_solved(self._warehouse, self._job.track_id, self._rules.day)
            try:
                yield
            except WarehouseError:
                raise
            except Exception as error:
                self._record_failure(error)
                raise
            store_refresh(self._warehouse, StoredRefresh(self._row, self._decisions))

    def read_prices(self) -> list[Quote]:
        """Fetch, validate and store the series, and pick the days to use."""
        rules, last = self._rules, self._last
        rates = exchange_rates(self._job.study.tables.tables[PARAMETERS.name])
        fuels = [fuel_price(fuel.name, price_setting(fuel.name)) for fuel in self._job.study.case.fuels]
        feed = read_feed(
            self._job.prices, rules.columns, rules.date_order, rules.timeout_s, rates, [*PRICES, *fuels]
        )
        feed = price_checks.checked(feed, rules.max_jump, last.prices_used if last else None)
        self._days = self._history(feed) or [
            price_checks.latest(feed, rules.until, rules.day, rules.max_age_days)
        ]
        quote = self._days[-1]
        self._refuse_older(feed)
        self._note_sources(feed, quote, fuels)
        self.warnings[:] = map(str, [*price_checks.remarks(feed, quote, rules.until), *self._remarks(feed)])
        if revised := store_prices(self._warehouse, feed, rules.until):
            series, day, old, new = revised[-1]
            more = f", and {len(revised) - 1:,} more" if revised[1:] else ""
            self.warnings.append(
                f"The feed has revised {series!r} of {day} from {old:,g} to {new:,g}{more}. Both are kept."
            )
        for warning in self.warnings:
            _log.warning("%s", warning)
        return self._days

    def _note_sources(self, feed: Feed, quote: Quote, fuels: list[Price]) -> None:
        """Which prices the feed gave, and from which columns. The others are the case's own."""
        headers = {name: feed.headers[name] for name in quote.prices}
        fed = {fuel.label: headers[fuel.name] for fuel in fuels if fuel.name in headers}
        self._row |= price_cells(quote) | {price.parameter: headers.get(price.name) for price in PRICES}
        self._row["fuel_columns"] = fed or None
        self._row["fingerprint"] |= {
            "the source of the carbon price": CARBON in headers,
            "the source of the fuel prices": None if FUELS[0] in headers else "case",
            "the source of the allowance price": "feed" if ETS in headers else None,
            "the list of fuels that the feed prices": sorted(fed) or None,
        }

    def worth_solving(self, fresh: bool = False) -> Study | None:
        """The study to run, or None if nothing has changed enough."""
        study, quote, last = self._job.study, self._days[-1], self._last
        self._fresh = fresh
        if self._rules.since:
            self._last = None
            self._row |= {
                "outcome": "history",
                "reason": f"a replay of history since {self._rules.first_day}",
            }
            return through_history(study, self._days)
        reasons = self._reasons(last, fresh) if last else ["this is the first refresh of this case and grid"]
        self._row |= {"outcome": "solved", "reason": " and ".join(reasons)}
        if reasons:
            study = at_prices(study, quote.prices)
            if self._last and not fresh and not all(solver.finds_optimum for solver in study.solvers):
                return replace(study, starts=starts_after(self._warehouse, study.case, self._last))
            return study
        moved = f"prices have moved {self._row['move_pct']:.1f}%, less than the threshold"
        reason = f"{moved} of {self._rules.threshold_pct:g}%, and nothing else has changed"
        self._row |= {"outcome": "unchanged", "reason": reason}
        if last and study.case.today:
            problem = apply(at_prices(study, quote.prices).case, base_of(study).settings)
            self._row |= Today(problem).cells(best_known_usd(problem, last.decisions[-1]))
        return None

    def decide(self, run_id: str) -> list[Decision]:
        """Weigh the run's base, or each day of its history, against the last advice or today's services."""
        run, last = Run(self._warehouse, run_id), self._last.decisions[-1] if self._last else None
        self._row["run_id"], case = run_id, at_prices(self._job.study, self._days[-1].prices).case
        results = run.results() if self._rules.since else [run.stored_result()]
        self._decisions = []
        for quote, result in zip(self._days, results, strict=True):
            if result["profit_usd"] is None:
                cause = f"Run {run_id} has no plan for {result['name']}: {result['error']}"
                raise LsndError(f"{cause}. Check the case's limits and the scenario's settings.")
            problem, cost_usd = apply(case, result["settings"]), self._rules.switching_cost_usd
            today = Today(problem) if case.today else None
            if today and self._rules.against == TODAY:
                last = today.decide(result, last, cost_usd)
            else:
                discount_luck = not (self._fresh or solver_for(problem).finds_optimum)
                chosen_in = self._chosen_in(last) if last and discount_luck else None
                last = decide(problem, result, last, cost_usd, chosen_in)
            today_cells = today.cells(last["best_usd"]) if today else {}
            self._decisions.append(last | price_cells(quote) | today_cells)
        self._row |= today_cells
        return self._decisions

    def _chosen_in(self, last: Decision) -> Problem:
        """The world that the services in use were chosen for."""
        where = last["advised_plan"]["chosen_in"]
        return apply(self._cases.case(where["run_id"]), where["settings"])

    def _reasons(self, last: StoredRefresh, fresh: bool) -> list[str]:
        before, prices = last.row["fingerprint"], self._days[-1].prices
        changed = [part for part, value in self._row["fingerprint"].items() if before.get(part) != value]
        move = move_pct(last.prices_used.prices, prices)
        if changed == [_SWITCHING_COST] and not move and last.row["previous_id"]:
            # The same question at another cost, so it is about the same earlier plan.
            self._last = read_refresh(self._warehouse, last.row["previous_id"])
        compared = self._last or last
        self._row["previous_id"] = compared.row["refresh_id"]
        self._row["move_pct"] = move_pct(compared.prices_used.prices, prices)
        reasons = [f"prices have moved {move:.1f}%"] if move >= self._rules.threshold_pct else []
        reasons += [f"{part} changed" for part in changed]
        if Run(self._warehouse, last.row["run_id"]).info["failed"]:
            reasons.append("scenarios failed last time")
        return reasons or ["a fresh solve was asked for"] * fresh

    def _history(self, feed: Feed) -> list[Quote]:
        rules = self._rules
        if not (first := rules.first_day):
            return []
        if days := [q for q in price_checks.complete(feed, rules.until) if q.day >= first and not q.faults]:
            return days_that_moved(days, rules.threshold_pct)
        cause = f"no day from {first} to {rules.day} has complete, sound prices"
        raise InputError(Finding(cause, "Give --since an earlier date", feed.file))

    def _refuse_older(self, feed: Feed) -> None:
        """A download that was cut short must not put older prices in place of the current ones."""
        quote, rules = self._days[-1], self._rules
        if self._last is None or rules.as_of or rules.since:
            return
        if quote.day < (newest := newest_day_since(self._warehouse, self._last, feed.source)):
            cause = f"the latest prices, of {quote.day}, are older than the current refresh's, of {newest}"
            remedy = f"Check that the feed is whole; to use them all the same, give --as-of {rules.day}"
            raise InputError(Finding(cause, remedy, feed.file, quote.row))

    def _remarks(self, feed: Feed) -> Iterator[Finding]:
        quote, study = self._days[-1], self._job.study
        if self._last and not self._rules.since and quote.day < (before := self._last.prices_used.day):
            cause = f"these prices, of {quote.day}, are older than the last refresh's, of {before}"
            yield Finding(cause, "Check that the feed is whole", feed.file)
        fuels = [name for name in quote.prices if name not in (CARBON, ETS)]
        for name in () if self._last else fuels:  # Later, the last refresh is the yardstick.
            usd, own = quote.prices[name], own_value(study.case, name)
            if own and not 1 / _FAR_OFF < usd / own < _FAR_OFF:
                cause = f"the price, {usd:,g}, is far from the case's own {own:,g}"
                yield Finding(
                    cause, "Check that it is in USD a tonne", feed.file, quote.row, feed.headers[name]
                )
        if fixed := sorted(quote.prices.keys() & base_of(study).settings.keys()):
            cause = f"the base scenario sets {' and '.join(fixed)}, in place of the feed's price"
            yield Finding(cause, "Remove that setting, or use fuel_factor, to follow the feed")

    def _record_failure(self, error: Exception) -> None:
        outcome = "refused" if isinstance(error, InputError) else "failed"
        reason = str(error) if isinstance(error, LsndError) else repr(error)
        with suppress(WarehouseError):
            store_refresh(
                self._warehouse, StoredRefresh(self._row | {"outcome": outcome, "reason": reason}, [])
            )
        if self._last:
            row = self._last.row
            _log.info("Run %s, at the prices of %s, stays current.", row["run_id"], row["price_date"])


def _fingerprint(job: RefreshJob) -> dict[str, object]:
    """All but the prices that an answer depends on. The keys are stored, and are shown when they change."""
    return {
        "the case": job.study.case_hash,
        "the grid": content_id([scenario.id for scenario in job.study.scenarios]),
        "the solver's options": content_id(vars(job.study.options)),
        "the solver's version": SOLVER_VERSION,
        _SWITCHING_COST: job.rules.switching_cost_usd,
        "the baseline": TODAY if job.rules.against == TODAY else None,
    }
