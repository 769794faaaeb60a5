"""The tables that hold each solve and its plan."""

from lsnd.schemas.table import Table
from lsnd.schemas.warehouse import regulation
from lsnd.schemas.warehouse.columns import SOLVE, WRITTEN_IN, column, optional

_SERVICE = column("service", "integer", "The service's place in its plan, from 0.")
_ORIGIN = column("origin", "text", "Where the lot is loaded.")
_DESTINATION = column("destination", "text", "Where the lot is discharged.")
_LOT = optional("lot", "text", "The lot's name, where the demand table gives it one.")
_LOT_TIMES = (
    optional("target_transit_days", "number", "The lot's target in this scenario.", since=2),
    optional("max_transit_days", "number", "The lot's limit in this scenario.", since=2),
    optional("today_transit_days", "number", "The lot's mean on today's services, if carried.", since=2),
)

SOLVES = Table(
    "solves",
    "Each piece of solving, with all that is needed to do it again.",
    (
        SOLVE,
        column(
            "solve_key", "text", "A hash of the inputs, settings, options and solver; equal keys are reused."
        ),
        column("run_id", "text", "The run that made it."),
        column("stage", "text", "cold (from nothing), warm (from a neighbour), closing or evaluate."),
        column("settings", "text", "As JSON, less any that change nothing."),
        column("method", "text", "lsnd, eca-lsnd, des-lsnd or mpnw-lro."),
        column("seed", "integer", "The search's seed."),
        optional("budget", "integer", "The most moves that it could try; empty if only time limited it."),
        optional("start", "text", "The services that it started from, or priced, as JSON."),
        column("status", "text", "optimal, feasible, infeasible or failed."),
        column("stop_reason", "text", "Why it ended. A solve that says interrupted is never reused."),
        optional("error", "text", "Why there is no plan."),
        column("moves", "integer", "Moves tried."),
        column("pricings", "integer", "Rotations or networks priced exactly."),
        column("solve_seconds", "number", "Wall time."),
        optional("bound_usd", "number", "No plan earns more."),
        optional("profit_usd", "number", "A week's profit."),
        optional("teu", "number", "Cargo carried a week."),
        optional("co2_t", "number", "Tonnes a week."),
        optional("so2_t", "number", "Tonnes a week."),
        optional("today_profit_usd", "number", "What today's services earn in this scenario."),
        optional("today_co2_t", "number", "What today's services emit."),
        optional("today_services", "text", "Today's services with all that was chosen for them, as JSON."),
        column("is_network", "boolean", "Whether the scenario needs the network model."),
        optional("transshipped_teu", "number", "Cargo changing ship a week; each transfer counts."),
        optional("unserved_teu", "number", "Cargo left behind a week."),
        optional("trail", "text", "How a network's search spent its moves, as JSON. Replay follows it."),
        WRITTEN_IN,
        optional("teu_days", "number", "Each TEU carried, times its days in transit.", since=2),
        optional("late_teu_days", "number", "Each TEU carried, times its days late.", since=2),
        optional("on_time_share", "number", "Of the TEU carried with a target, those within it.", since=2),
        *regulation.OF_SOLVES,
        optional("changes", "integer", "Calls added plus calls dropped, against today's services.", since=2),
    ),
)

SERVICES = Table(
    "services",
    "The services of each plan. An empty network has a profit_usd and no row here.",
    (
        SOLVE,
        _SERVICE,
        column("rotation", "text", "Port codes in the order called."),
        column("canonical_rotation", "text", "The same cycle from a fixed start, for comparing."),
        column("vessel_class", "text", "The class."),
        column("capacity_teu", "number", "What one ship holds."),
        column("ships", "integer", "Ships, and so weeks in a round trip."),
        column("speed_eca_kn", "number", "Its miles inside ECAs over its hours there."),
        column("speed_open_kn", "number", "Its miles on the open sea over its hours there."),
        column("eca_nm", "number", "A round trip's miles inside ECAs."),
        column("open_nm", "number", "A round trip's miles outside ECAs."),
        column("cost_usd", "number", "A week's ships, calls, canals, fuel and carbon."),
        column("locked", "boolean", "Whether it is one that the case locks."),
        column("start_h", "number", "Its arrival at call 0, in hours from Monday 00:00 UTC.", since=2),
        *regulation.OF_SERVICES,
    ),
)

LEGS = Table(
    "legs",
    "Each call and the passage after it. Hours count from the arrival at call 0; tonnes are a week's.",
    (
        SOLVE,
        _SERVICE,
        column("call", "integer", "The call's place in the rotation, from 0."),
        column("port", "text", "The port called."),
        column("next_port", "text", "Where the passage ends."),
        column("arrival_h", "number", "Start of pilotage in."),
        column("departure_h", "number", "End of pilotage out."),
        column("loaded_teu", "number", "At this call."),
        column("discharged_teu", "number", "At this call."),
        column("aboard_teu", "number", "During the passage."),
        column("open_nm", "number", "Miles outside ECAs."),
        column("eca_nm", "number", "Miles inside ECAs."),
        column("sailing_h", "number", "Hours under way."),
        column("waiting_h", "number", "Buffer and spare hours, spent before the next arrival."),
        *(
            column(f"{zone}_{what}_t", "number", f"{name} {where}.")
            for what, name in (("fuel", "Fuel"), ("co2", "CO2"), ("so2", "SO2"))
            for zone, where in (
                ("open", "outside ECAs"),
                ("eca", "inside ECAs"),
                ("aux", "of auxiliary engines"),
                ("idle", "while not sailing"),
            )
        ),
        column("call_usd", "number", "The fee for this call."),
        column("canal_usd", "number", "The fees for this passage's canals."),
        optional("passage", "text", "The passage's name, where the distances table gives it one."),
        optional("canals", "text", "The canals that it goes through, separated by spaces."),
        column("speed_eca_kn", "number", "Speed inside ECAs.", since=2),
        column("speed_open_kn", "number", "Speed on the open sea.", since=2),
        *regulation.OF_LEGS,
    ),
)

CARGO = Table(
    "cargo",
    "The cargo carried. A lot that is split has a row for each path.",
    (
        SOLVE,
        column("shipment", "integer", "Counts from 0."),
        _ORIGIN,
        _DESTINATION,
        column("teu", "number", "A week."),
        column("transit_days", "number", "From departure at the origin to arrival at the destination."),
        column("late", "boolean", "Whether that is over the lot's target_transit_days."),
        column("path", "text", "Its rides as JSON: service, load_call and discharge_call."),
        column("transfers", "integer", "How often it changes ship."),
        _LOT,
        *_LOT_TIMES,
    ),
)

UNSERVED = Table(
    "unserved",
    "The cargo left behind.",
    (
        SOLVE,
        _ORIGIN,
        _DESTINATION,
        column("teu", "number", "A week."),
        column("reason", "text", "port not called, no path, too slow, leg full or does not pay."),
        _LOT,
        optional("fastest_transit_days", "number", "If too slow, the best that the plan offers.", since=2),
        *_LOT_TIMES,
    ),
)

LINES = Table(
    "lines",
    "Revenue, positive, and costs, negative. They sum to the profit.",
    (
        SOLVE,
        column("number", "integer", "The order in which to show them."),
        column("line", "text", "freight, charter, carbon and so on."),
        column("usd", "number", "A week."),
    ),
)

FLEET_USE = Table(
    "fleet_use",
    "The ships of each class that is owned or limited. The view fleet has every class.",
    (
        SOLVE,
        column("vessel_class", "text", "The class."),
        optional("available", "integer", "Its limit in this scenario."),
        column("owned", "integer", "Owned ships that sail."),
        column("chartered", "integer", "Chartered ships."),
        column("idle", "integer", "Owned ships that do not sail."),
    ),
    since=2,
)

CONTRACTS = Table(
    "contracts",
    "The lots that have a min_teu.",
    (
        SOLVE,
        _ORIGIN,
        _DESTINATION,
        column("min_teu", "number", "What must be carried a week in this scenario."),
        column("teu", "number", "What is carried."),
        _LOT,
        optional(
            "cost_usd_per_teu", "number", "What a TEU less of the contract would earn; 0 unless it binds."
        ),
    ),
    since=2,
)

PLAN_TABLES = [SERVICES, LEGS, CARGO, UNSERVED, *regulation.TABLES, FLEET_USE, CONTRACTS]

KINDS = {"solve": (SOLVES, *PLAN_TABLES, LINES)}
