"""The warehouse's tables for the analysis of grids."""

from lsnd.schemas.table import Column, Table

_ANALYSIS = Column("analysis_id", "text", "The analysis.")
_DESIGN = (
    Column("rotation", "text", "Port codes in the order called; a bar parts services.", required=False),
    Column("vessel_class", "text", "Each service's class.", required=False),
    Column("ships", "integer", "How many in all.", required=False),
    Column("services", "integer", "How many; 0 for the empty network, null without a plan.", required=False),
    Column("service_ships", "text", "Each service's ships.", required=False),
)
_PASSAGES = Column(
    "passages", "text", "For each service, the names of its legs' passages, as JSON.", required=False, since=2
)
_POINT = (
    Column("position", "integer", "The scenario that lies here; null for a repriced point.", required=False),
    Column("is_base", "boolean", "Whether this is the point that the others are taken around."),
    Column("profit_usd", "number", "A week's best profit; null without a plan.", required=False),
    Column("co2_t", "number", "Tonnes a week.", required=False),
    *_DESIGN,
)

ANALYSES = Table(
    "analyses",
    "Each analysis of a grid. A run that has gone on since its last one is analysed again.",
    (
        _ANALYSIS,
        Column("run_id", "text", "The run."),
        Column("choices", "integer", "How many rows of choices the run had."),
        Column("base", "text", "The run's base, or else the nearest scenario that has a plan."),
        Column("scenarios", "integer", "How many scenarios had a plan."),
    ),
)

CURVES = Table(
    "analysis_curves",
    "The best plan along each axis, with the other axes as in the base.",
    (
        _ANALYSIS,
        Column("axis", "text", "The axis."),
        Column("step", "integer", "The point's place along it; the base is 0."),
        Column("label", "text", "The value as text."),
        Column("value", "number", "The value, if it is a number.", required=False),
        *_POINT,
        Column("from_step", "integer", "The step whose design this one replaces, if any.", required=False),
        Column("gain_usd", "number", "Over that design; null if either cannot sail here.", required=False),
        Column(
            "changed", "text", "services, rotation, passages, class, ships or feasibility.", required=False
        ),
        Column("change", "text", "The same in words.", required=False),
        Column("promised_days", "number", "The mean promise to the TEU on offer.", required=False, since=2),
        _PASSAGES,
    ),
)

PLANE = Table(
    "analysis_plane",
    "The best plan over the two axes that matter most to the design, with the others as in the base.",
    (
        _ANALYSIS,
        Column("x_step", "integer", "The point's column, from 0."),
        Column("y_step", "integer", "The point's row, from 0."),
        Column("x_axis", "text", "The first axis."),
        Column("x_label", "text", "Its value."),
        Column("y_axis", "text", "The second axis."),
        Column("y_label", "text", "Its value."),
        *_POINT,
        _PASSAGES,
    ),
)

REGRETS = Table(
    "analysis_regrets",
    "What a design gives up, over the grid, against each scenario's own best plan.",
    (
        _ANALYSIS,
        Column("number", "integer", "The order in which to show them."),
        Column("design", "text", "robust, base or today."),
        *_DESIGN,
        Column("unsailable", "integer", "How many scenarios rule it out."),
        Column("worst_regret_usd", "number", "A week; null if a scenario rules it out.", required=False),
        Column("mean_regret_usd", "number", "A week, where it can sail.", required=False),
        Column("worst_scenario", "text", "Where it fares worst."),
    ),
)

KINDS: dict[str, tuple[Table, ...]] = {"analysis": (ANALYSES, CURVES, PLANE, REGRETS)}
