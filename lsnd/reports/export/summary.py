"""What a workbook's first sheet says: one scenario's plan and profit, its contents and provenance."""

from collections.abc import Mapping
from typing import Any

from lsnd.reports import measures, regulation, transit, worth
from lsnd.reports.measures import Row
from lsnd.reports.wording.plans import plan_warnings, service_in_words, service_or_network
from lsnd.reports.wording.profit import named_lines
from lsnd.reports.wording.text import share
from lsnd.reports.wording.today import about_today
from lsnd.study.audit.diff.inputs import versions_of
from lsnd.study.plans.designs import describe as describe_plan
from lsnd.study.results.run import Run
from lsnd.study.scenarios.expand import describe as describe_settings

Sections = dict[str, list[tuple[Any, Any]]]  # under each heading, facts with their names

_MOST_HUBS = 5
_RUN_KEYS = "run_id label note command status scenarios algorithm seed budget time_limit_s case_hash"


def summary(
    run: Run, result: Row | None, tables: Mapping[str, str], elsewhere: Mapping[str, str]
) -> Sections:
    """Without the facts and sections that are empty. `elsewhere` names the file of a table with no sheet."""
    info = run.info
    moved = {name: f" Too long for a sheet: see {file}." for name, file in elsewhere.items()}
    provenance = {key: info[key] for key in _RUN_KEYS.split()}
    provenance |= {"started_at": f"{info['started_at']:%Y-%m-%d %H:%M:%S} UTC"} | versions_of(info)
    sections = _result(run, result) if result else {}
    sections |= {
        "Tables": [(name, meaning + moved.get(name, "")) for name, meaning in tables.items()],
        "Input warnings": list(enumerate(run.warnings, 1)),
        "Run": [(key, str(value)) for key, value in provenance.items() if value is not None],
    }
    return {
        heading: [fact for fact in facts if fact[1] != ""] for heading, facts in sections.items() if facts
    }


def _result(run: Run, result: Row) -> Sections:
    scenario = [
        ("Scenario", result["name"]),
        ("Settings", describe_settings(result["settings"]) or "none"),
        ("Status", result["status"]),
    ]
    if result["profit_usd"] is None:
        return {"What to sail": [*scenario, ("Why there is no plan", result["error"])]}
    money = [*named_lines(result), ("Profit", result["profit_usd"])]
    if today := result["today"]:
        sailed = service_or_network(len(today["services"]))
        money.append((f"Gain over today's {sailed}", result["profit_usd"] - today["profit_usd"]))
    return {
        "What to sail": [*scenario, *_plan(result), ("Today", about_today(run.case, result))],
        "USD a week": money,
        "Fuels and regulation": _regulation(result),
        "Services": [(f"Service {at}", _service(one)) for at, one in enumerate(result["services"])],
    }


def _plan(result: Row) -> list[tuple[str, Any]]:
    trade, hubs = measures.trade(result), measures.hubs(result)
    fleet = (
        f"{one.ships}{'' if one.available is None else f' of {one.available}'} × {one.vessel_class}"
        + f" ({one.owned} owned, {one.chartered} chartered, {one.idle} idle)" * bool(one.owned or one.idle)
        for one in measures.fleet(result)
    )
    changing = f", of which {trade.transshipped_share:.1%} changes ship" * bool(hubs)
    return [
        ("Plan", describe_plan(result["services"])),
        ("Ships in use", ", ".join(fleet)),
        ("Demand carried", f"{trade.carried_share:.1%}{changing}"),
        ("Contracts", worth.contracts_sentence(result)),
        ("Slots", worth.slots_sentence(result)),
        ("Changes to today's calls", "" if result["changes"] is None else result["changes"]),
        ("Transit", " ".join(transit.sentences(result))),
        ("Main hubs", ", ".join(hub.port for hub in hubs[:_MOST_HUBS])),
        ("Cargo, TEU a week", result["teu"]),
        ("CO2, t a week", result["co2_t"]),
    ]


def _regulation(result: Row) -> list[tuple[str, Any]]:
    facts = [(one.name, f"{one.text} {one.method}".strip()) for one in regulation.topics(result).values()]
    facts += [("Warning", warning) for warning in plan_warnings(result)]
    return [*facts, ("Note", regulation.PLANNING_ONLY)] if facts else []


def _service(service: Row) -> str:
    full, locked = share(measures.utilisation(service)), ", locked" * service["locked"]
    return f"{service_in_words(service)}, {full} full{locked}\n{' '.join(service['rotation'])}"
