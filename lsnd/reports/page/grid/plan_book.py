"""Every scenario's plan in brief, for static/viewer.js to draw. What plans share is held once."""

import json
from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

from lsnd.reports.measures import Row, utilisation
from lsnd.reports.page.map.route_map import COLOURS, Atlas, Leg, Port, legs_of, zone_path
from lsnd.reports.page.plan.priced import priced_services
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.reports.wording.profit import line_name, line_place
from lsnd.reports.wording.text import share
from lsnd.reports.wording.today import Refusals
from lsnd.schemas.zones import ZONES
from lsnd.study.plans.services import from_names
from lsnd.study.results.run import Run
from lsnd_core.model.scenario import Case, Settings, apply, eca_zones
from lsnd_core.pricing.refusal import why_refused
from lsnd_core.solvers import solver_for

_OF_RUN = "solve_id IN (SELECT solve_id FROM results WHERE run_id = ?)"
_SERVICES = f"""
    SELECT solve_id, vessel_class, capacity_teu, ships, speed_eca_kn, speed_open_kn, eca_nm, open_nm, route,
        coalesce(teu_nm / nullif(capacity_teu * (eca_nm + open_nm), 0), 0) AS load
    FROM services JOIN (
        SELECT solve_id, service, sum(aboard_teu * (open_nm + eca_nm)) AS teu_nm,
            to_json(list({{port: port, next_port: next_port, canals: coalesce(canals, ''),
                          nm: round(open_nm + eca_nm)::BIGINT,
                          passage: coalesce(passage, '')}} ORDER BY call)) AS route
        FROM legs WHERE {_OF_RUN} GROUP BY solve_id, service
    ) USING (solve_id, service) ORDER BY solve_id, service"""
_LINES = f"SELECT solve_id, map(list(line), list(usd)) AS lines FROM lines WHERE {_OF_RUN} GROUP BY solve_id"


class _Numbering(dict[Any, int]):
    """Numbers each thing in the order first met."""

    def __missing__(self, thing: Hashable) -> int:
        return self.setdefault(thing, len(self))


class PlanBook:
    """A plan's key is its scenario's position or, for a design that no scenario has, a name."""

    def __init__(self, case: Case, ports: Mapping[str, Port]) -> None:
        self._case, self._ports, self._refusals = case, ports, Refusals(case)
        self._plans: dict[int | str, Row] = {}
        self._first_of_design: dict[str, int] = {}
        self._routes, self._services, self._remarks, self._zone_sets = (_Numbering() for _ in range(4))

    def add_scenarios(self, run: Run, scenarios: list[Row], letters: DesignLabels) -> None:
        services, lines = run.warehouse.several([(query, [run.run_id]) for query in (_SERVICES, _LINES)])
        sailed, usd = defaultdict(list), {row["solve_id"]: row["lines"] for row in lines}
        for service in services:
            sailed[service["solve_id"]].append(service)
        for row in sorted(scenarios, key=lambda row: not row["is_base"]):
            solve = row["solve_id"]
            self.add_scenario(row, letters.of_solve(solve), sailed[solve], usd.get(solve, {}))

    def add_scenario(
        self, row: Row, letter: str | None, services: list[Row], lines: Mapping[str, float]
    ) -> None:
        """`row` is of the view `comparison`."""
        plan = {"name": row["name"], "design": letter}
        if letter is None:
            plan["remark"] = self._remarks[f"There is no plan ({row['status']}): {row['error']}."]
        else:
            self._first_of_design.setdefault(letter, row["position"])
            plan |= self._figures(services, lines, row["profit_usd"], row["teu"], row["co2_t"])
            if self._case.zones:
                plan["zones"] = self._zone_set(json.loads(row["settings"]))
            if row["gain_over_today_usd"] is not None:
                plan["gain"] = round(row["gain_over_today_usd"])
            elif self._case.today:
                plan["remark"] = self._remarks[self._refusals.sentence(json.loads(row["settings"]))]
        self._plans[row["position"]] = plan

    def add_design(self, key: str, name: str, services: list[Row], settings: Settings) -> None:
        """Price named services under `settings`, with the best of what they leave open."""
        problem = apply(self._case, settings)
        network = from_names(problem, services)
        if (priced := solver_for(problem).best_plan(problem, network)) is None:
            remark = f"It cannot sail there: {why_refused(problem, network)}."
            self._plans[key] = {"name": name, "remark": self._remarks[remark]}
            return
        sailed = [
            one | {"load": utilisation(one), "route": json.dumps([leg._asdict() for leg in legs_of([one])])}
            for one in priced_services(problem, priced)
        ]
        week, teu = priced.statement, sum(shipment.teu for shipment in priced.plan.cargo)
        self._plans[key] = {"name": name, "zones": self._zone_set(settings)} | self._figures(
            sailed, week.lines, week.profit_usd, teu, week.co2_t
        )

    def key(self, letter: str, position: int | None = None) -> int | str:
        """Of the scenario at `position`, or else of the first in which the design is the best."""
        return (
            position
            if position is not None and position in self._plans
            else self._first_of_design.get(letter, letter)
        )

    def __contains__(self, key: int | str) -> bool:
        return key in self._plans

    def data(self, base: str | None) -> dict[str, Any]:
        """Plans are compared with the scenario named `base`."""
        sailed = [[Leg(**leg) for leg in json.loads(route)] for route in self._routes]
        atlas = Atlas(self._ports, (leg for legs in sailed for leg in legs))
        routes = [atlas.route(legs) for legs in sailed]
        lines = sorted({line for plan in self._plans.values() for line in plan.get("lines", ())})
        return {
            "base": next((key for key, plan in self._plans.items() if plan["name"] == base), None),
            "chart": atlas.chart({}),
            "colours": COLOURS,
            "lines": [(line, line_name(line)) for line in sorted(lines, key=line_place)],
            "routes": routes,
            "services": list(self._services),
            "remarks": list(self._remarks),
            "zoneSets": list(self._zone_sets),
            "zones": {
                zone: {"name": ZONES[zone].name, "path": zone_path(zone)}
                for zones in self._zone_sets
                for zone in zones
            },
            "plans": self._plans,
        }

    def _zone_set(self, settings: Settings) -> int:
        return self._zone_sets[tuple(zone.key for zone in eca_zones(self._case, settings))]

    def _figures(
        self, services: list[Row], lines: Mapping[str, float], profit_usd: float, teu: float, co2_t: float
    ) -> Row:
        return {
            "profit": round(profit_usd),
            "teu": round(teu),
            "co2": round(co2_t),
            "lines": {line: round(usd) for line, usd in sorted(lines.items()) if round(usd)},
            "services": [self._services[self._service(one)] for one in services],
            "loads": [int(share(one["load"]).removesuffix("%")) for one in services],
        }

    def _service(self, row: Row) -> tuple[Any, ...]:
        knots = (round(row[f"speed_{zone}_kn"], 1) if row[f"{zone}_nm"] else None for zone in ("eca", "open"))
        return (
            self._routes[row["route"]],
            row["vessel_class"],
            round(row["capacity_teu"]),
            row["ships"],
            *knots,
        )
