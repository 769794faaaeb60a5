"""The measures by which a plan is judged, drawn from its result for the terminal, page and workbook."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from operator import itemgetter
from typing import Any, NamedTuple

Row = dict[str, Any]


class Trade(NamedTuple):
    """TEU a week."""

    carried: float
    unserved: float
    transshipped: float  # changes ship at least once

    @property
    def carried_share(self) -> float:
        return self.carried / (self.carried + self.unserved) if self.carried else 0.0

    @property
    def transshipped_share(self) -> float:
        return self.transshipped / self.carried if self.carried else 0.0


class Traffic(NamedTuple):
    """A port's week."""

    port: str
    services: list[int]
    transferred_teu: float
    local_teu: float  # starts or ends here


class Flow(NamedTuple):
    """Shipments taken together."""

    teu: float
    days: float  # the mean by TEU
    longest_days: float
    transshipped_teu: float
    late: bool


class Deployment(NamedTuple):
    """What one class does."""

    vessel_class: str
    services: int
    ships: int
    available: int | None
    utilisation: float
    owned: int  # that sail
    chartered: int
    idle: int
    one_more_ship_usd: float | None


def fleet(result: Row) -> list[Deployment]:
    """The classes that sail, and those that do not but are owned, limited in number, or worth having."""
    return [
        Deployment(**one, services=len(sailing), utilisation=utilisation(*sailing))
        for one in result["fleet"]
        for sailing in [[s for s in result["services"] if s["vessel_class"] == one["vessel_class"]]]
        if sailing or one["available"] or one["idle"] or one["one_more_ship_usd"]
    ]


def owns_ships(result: Row) -> bool:
    return any(one["owned"] or one["idle"] for one in result["fleet"])


def trade(result: Row) -> Trade:
    changing = sum(lot["teu"] for lot in result["cargo"] if lot["transfers"])
    return Trade(result["teu"], result["unserved_teu"], changing)


def traffic(result: Row) -> list[Traffic]:
    """Every port called: the hubs first, the busiest leading."""
    calling: dict[str, list[int]] = defaultdict(list)
    for at, service in enumerate(result["services"]):
        for port in dict.fromkeys(service["rotation"]):
            calling[port].append(at)
    transferred, local = dict.fromkeys(calling, 0.0), dict.fromkeys(calling, 0.0)
    for lot in result["cargo"]:
        local[lot["origin"]] += lot["teu"]
        local[lot["destination"]] += lot["teu"]
        for port in via(result, lot):
            transferred[port] += lot["teu"]
    ports = (Traffic(port, services, transferred[port], local[port]) for port, services in calling.items())
    return sorted(ports, key=lambda one: (-one.transferred_teu, -one.local_teu, one.port))


def hubs(result: Row) -> list[Traffic]:
    return [port for port in traffic(result) if port.transferred_teu]


def flow(cargo: list[Row]) -> Flow:
    return Flow(
        teu=total_teu(cargo),
        days=sum(one["teu"] * one["transit_days"] for one in cargo) / total_teu(cargo),
        longest_days=max(one["transit_days"] for one in cargo),
        transshipped_teu=total_teu(one for one in cargo if one["transfers"]),
        late=any(one["late"] for one in cargo),
    )


def flows(result: Row, *keys: str) -> dict[Any, Flow]:
    """The cargo carried, by its values of these keys."""
    return {group: flow(cargo) for group, cargo in _grouped(result["cargo"], *keys).items()}


def unserved_by_reason(result: Row) -> list[tuple[float, int, str]]:
    """The TEU and the number of lots for each reason, the weightiest first."""
    groups = _grouped(result["unserved"], "reason").items()
    return sorted(((total_teu(lots), len(lots), reason) for reason, lots in groups), reverse=True)


def _grouped(lots: list[Row], *keys: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for lot in lots:
        groups[itemgetter(*keys)(lot)].append(lot)
    return groups


def total_teu(lots: Iterable[Row]) -> float:
    return float(sum(lot["teu"] for lot in lots))


def via(result: Row, shipment: Row) -> list[str]:
    """The ports at which it changes ship."""
    return [result["services"][r["service"]]["rotation"][r["load_call"]] for r in shipment["path"][1:]]


def path(result: Row, shipment: Row, names: Mapping[str, str] | None = None) -> str:
    """The services that it rides and the ports between them, as in "#3 → CNSHA → #12"."""
    steps = [f"#{shipment['path'][0]['service']}"]
    for port, ride in zip(via(result, shipment), shipment["path"][1:], strict=True):
        steps += [names[port] if names else port, f"#{ride['service']}"]
    return " → ".join(steps) + (", late" if shipment["late"] else "")


def miles(service: Row) -> float:
    return float(service["open_nm"] + service["eca_nm"])


def mean_speed(services: list[Row], zone: str) -> float | None:
    """The miles sailed in the "eca" or "open" zone over the hours, if any are."""
    hours = sum(service[f"{zone}_nm"] / service[f"speed_{zone}_kn"] for service in services)
    return sum(service[f"{zone}_nm"] for service in services) / hours if hours else None


def utilisation(*services: Row) -> float:
    """TEU-miles carried, as a share of those on offer."""
    offered = sum(service["capacity_teu"] * miles(service) for service in services)
    legs = (leg for service in services for leg in service["legs"])
    return (
        sum(leg["aboard_teu"] * (leg["open_nm"] + leg["eca_nm"]) for leg in legs) / offered if offered else 0
    )


def peak_load(service: Row) -> float:
    """The fullest leg's share of capacity."""
    return float(max(leg["aboard_teu"] for leg in service["legs"]) / service["capacity_teu"])


def co2_t(service: Row) -> float:
    return sum(tonnes(leg, "co2") for leg in service["legs"])


def tonnes(leg: Row, what: str) -> float:
    """Of "fuel", "co2" or "so2", from every engine."""
    return float(sum(leg[f"{zone}_{what}_t"] for zone in ("open", "eca", "aux", "idle")))


def lot_name(lot: Row) -> str:
    """Its two ends, and its own name where it has one."""
    return f"{lot['origin']}–{lot['destination']}" + (f" ({lot['lot']})" if lot["lot"] else "")
