"""Validated tables to the core's types.

A column of ports, vessels or demand, and a parameter, goes to the core's field of the same name.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lsnd.inputs.case.keys import names_of, rows_serving
from lsnd.inputs.case.parameter_values import exchange_rates, parameter_values
from lsnd.inputs.case.passages import Route, offered_names, read_route
from lsnd.inputs.case.regulation.fuels import to_fuels
from lsnd.inputs.case.regulation.legal import regulation
from lsnd.inputs.case.regulation.places import scope_of
from lsnd.inputs.findings import Unreadable
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import PARAMETER_ROWS, rate_currency
from lsnd.schemas.table import Column
from lsnd.schemas.zones import ZONES
from lsnd_core.model.constants import Floats, Ints
from lsnd_core.model.design import Design, LegDesign, Network
from lsnd_core.model.parameters import Parameters
from lsnd_core.model.problem import CANALS, Lots, Passages, Terminals, Vessel
from lsnd_core.model.regulation import SCOPES, UNPLACED
from lsnd_core.model.scenario import Case
from lsnd_core.model.zones import Zone

# The numbers of a service. A field added to Design is stored, read back and freed by its name here.
FIGURES = tuple(
    field for field in Design._fields if field not in ("rotation", "vessel", "locked", "legs", "passages")
)

_BY_ROW = ("fuels", "regulation", "services")
_PARAMETER_TYPES = {"number": float, "integer": int, "boolean": bool, "text": str}


def to_case(tables: Mapping[str, pd.DataFrame]) -> Case:
    """The numbers of tables that read_case has passed, in the orders that Case describes."""
    listed = tables["ports"]["port"].tolist()
    ports = tuple(sorted(listed, key=str.upper))
    at = {port: position for position, port in enumerate(ports)}
    port_rows = tables["ports"].set_index("port").loc[list(ports)]
    classes = map(_vessel, records(tables["vessels"]))
    vessels = tuple(sorted(classes, key=lambda vessel: (vessel.capacity_teu, vessel.name.upper())))
    passages, zones = _passages(tables["distances"], tables.get("eca_distances"), at)
    lots, trades = _lots(tables["demand"], tables["rates"], at)
    own = {name: records(tables[name]) if name in tables else [] for name in _BY_ROW}
    burnt = [name for vessel in vessels for name in (vessel.open_sea_fuel, vessel.eca_fuel) if name]
    scopes = map(scope_of, records(port_rows.reset_index()))
    case = Case(
        ports=ports,
        table_order=tuple(at[port] for port in listed),
        port_eca_nm=_floats(port_rows, "eca_nm"),
        port_pilotage_h=_unless_blank(port_rows, "pilotage_h"),
        port_handling_teu_per_h=_unless_blank(port_rows, "handling_teu_per_h"),
        all_terminals=Terminals(**_arrays(port_rows, "ports", Terminals._fields)),
        blank_terminal=Terminals(**_arrays(port_rows[[]].head(1), "ports", Terminals._fields)),
        all_passages=passages,
        lots=lots,
        trades=trades,
        vessels=vessels,
        parameters=_parameters(tables["parameters"]),
        must_call=frozenset(position for position, must in enumerate(port_rows["must_call"]) if must),
        service_names=tuple(service["service"] for service in own["services"]),
        zones=zones,
        regulation=regulation(own["regulation"]),
        fuels=tuple(to_fuels(own["fuels"], burnt)),
        port_scope=np.array([SCOPES.index(scope) if scope else UNPLACED for scope in scopes], dtype=np.int64),
    )
    return replace(case, today=to_designs(own["services"], ports, vessels, case.passages))


def to_designs(
    services: Iterable[Mapping[str, Any]],
    ports: Sequence[str],
    vessels: Sequence[Vessel],
    passages: Passages | None,
) -> Network:
    """From rows of a services table, or a result's services. A figure that one lacks is left open."""
    classes = {None: None} | {vessel.name: position for position, vessel in enumerate(vessels)}
    return tuple(
        Design(
            rotation=rotation,
            vessel=classes[service["vessel_class"]],
            locked=bool(service.get("locked")),
            legs=_leg_designs(service.get("legs") or ()),
            passages=passages and _route(service, codes, offered_names(passages, rotation)),
            **{field: service.get(field) for field in FIGURES},
        )
        for service in services
        for codes in [_codes(service["rotation"])]
        for rotation in [tuple(map(ports.index, codes))]
    )


def _route(service: Mapping[str, Any], calls: Sequence[str], offered: list[list[str]]) -> Route | None:
    """The service's `passages`, as typed or as a list, or else those that its stored legs took."""
    route = service.get("passages")
    if isinstance(route, str):
        route = read_route(route, calls, offered)
        assert not isinstance(route, Unreadable)
    elif route is None:
        route = [leg["passage"] or "" if "passage" in leg else None for leg in service.get("legs") or ()]
    return tuple(route) if any(name is not None for name in route) else None


def _codes(rotation: str | Sequence[str]) -> Sequence[str]:
    return rotation.split() if isinstance(rotation, str) else rotation


def _leg_designs(legs: Iterable[Mapping[str, Any]]) -> tuple[LegDesign, ...] | None:
    """Legs without speeds, such as those of format 1, give no waits either."""
    designs = tuple(LegDesign._make(map(leg.get, LegDesign._fields)) for leg in legs)
    return designs if any(leg.speed_eca_kn or leg.speed_open_kn for leg in designs) else None


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows of plain Python values, with None for what is missing."""
    rows = frame.to_dict("records")
    return [{str(name): None if pd.isna(value) else value for name, value in row.items()} for row in rows]


def _floats(frame: pd.DataFrame, column: str, blank: float = np.nan) -> Floats:
    return frame[column].to_numpy(dtype=np.float64, na_value=blank, copy=True)


def _arrays(frame: pd.DataFrame, table: str, fields: Iterable[str]) -> dict[str, Any]:
    """The table's columns that are among `fields`, with their blanks filled. An absent one is all blank."""
    columns = [column for column in CASE_TABLES[table].columns if column.name in fields]
    frame = frame.reindex(columns=[column.name for column in columns])
    return {column.name: _array(frame[column.name], column) for column in columns}


def _array(cells: "pd.Series[Any]", column: Column) -> NDArray[Any]:
    dtype, blank = {"text": (object, ""), "boolean": (bool, False)}.get(column.kind, (float, column.blank))
    return np.array([blank if pd.isna(cell) else cell for cell in cells.tolist()], dtype=dtype)


def _ends(pairs: pd.DataFrame, at: dict[str, int]) -> tuple[Ints, Ints]:
    origins, destinations = ([at[port] for port in pairs[end].tolist()] for end in ("origin", "destination"))
    return np.array(origins, dtype=np.int64), np.array(destinations, dtype=np.int64)


def _ranks(names: Iterable[str]) -> Ints:
    """Numbers that sort as the names do."""
    return pd.factorize(np.array(list(names), dtype=object), sort=True)[0]


def _served(frame: pd.DataFrame, given: pd.DataFrame | None) -> Floats:
    """Each lot's rate, or each passage's ECA miles; NaN where `given` has none."""
    if given is None:
        return np.full(len(frame), np.nan)
    return np.append(_floats(given, "value"), np.nan)[rows_serving(frame, given)]


def _vessel(row: dict[str, Any]) -> Vessel:
    name, fees = row.pop("vessel_class"), tuple(row.pop(f"{canal}_fee_usd") for canal in CANALS)
    given = {column: value for column, value in row.items() if value is not None}
    return Vessel(name=name, canal_fees_usd=fees, **given)


def _unless_blank(ports: pd.DataFrame, column: str) -> Floats | None:
    return _floats(ports, column) if column in ports and ports[column].notna().any() else None


def _passages(
    legs: pd.DataFrame, eca_legs: pd.DataFrame | None, at: dict[str, int]
) -> tuple[Passages, tuple[Zone, ...]]:
    """Of two passages of one length, the one through fewer canals comes first, and then the first by name."""
    origin, destination = _ends(legs, at)
    nm, names = _floats(legs, "value"), np.array(names_of(legs), dtype=object)
    canals = legs["canals"].fillna("")
    through = np.array([canals.str.contains(canal) for canal in CANALS], dtype=np.int64)
    leg = origin * len(at) + destination
    order = np.lexsort((_ranks(names), through.sum(axis=0), nm, leg))
    choice = np.empty_like(order)
    choice[order] = np.arange(len(order)) - np.searchsorted(leg[order], leg[order])

    def spread(values: NDArray[Any], otherwise: object) -> NDArray[Any]:
        cube = np.full((choice.max(initial=0) + 1, len(at), len(at)), otherwise, dtype=values.dtype)
        cube[choice, origin, destination] = values
        return cube

    passages = Passages(
        nm=spread(nm, np.inf),
        eca_nm=spread(_served(legs, eca_legs), np.nan),
        draft_m=spread(_floats(legs, "draft_m", np.inf), np.inf),
        canals=spread(2 ** np.arange(len(CANALS)) @ through, 0),
        name=spread(names, ""),
    )
    np.fill_diagonal(passages.nm[0], 0)
    used = {key for key, zone in ZONES.items() if zone.column in legs and legs[zone.column].notna().any()}
    zones = (
        Zone(key, zone.limit_from, spread(_floats(legs, zone.column, 0), 0) if key in used else None)
        for key, zone in ZONES.items()
    )
    return passages, tuple(zones) if used else ()


def _lots(demand: pd.DataFrame, rates: pd.DataFrame, at: dict[str, int]) -> tuple[Lots, tuple[str, ...]]:
    """With each one's trade."""
    demand = demand[demand["value"] > 0]
    origin, destination = _ends(demand, at)
    names = names_of(demand)
    order = np.lexsort((_ranks(names), destination, origin))
    lots = Lots(
        origin=origin[order],
        destination=destination[order],
        teu=_floats(demand, "value")[order],
        rate_usd_per_teu=_served(demand, rates)[order],
        name=tuple(names[lot] for lot in order) if any(names) else (),
        **_arrays(demand.iloc[order], "demand", set(Lots._fields) - {"origin", "destination"}),
    )
    return lots, tuple(_arrays(demand.iloc[order], "demand", ["trade"])["trade"])


def _parameters(table: pd.DataFrame) -> Parameters:
    values: dict[str, Any] = {
        name: _PARAMETER_TYPES[PARAMETER_ROWS[name].kind](value)
        for name, value in parameter_values(table).items()
        if not rate_currency(name)
    }
    return Parameters(**values, usd_per_eur=exchange_rates(table).get("EUR"))
