"""What each port is to the EU ETS: as its `ets` cell says, or else as follows from its UN/LOCODE."""

import re
from functools import cache
from math import cos, hypot, radians

from lsnd.inputs.case.regulation.legal import Row, legal_rows
from lsnd.sea.gazetteer import KnownPort, known_ports, ports_called

_NEAR_DEGREES = 2.0  # of latitude, from a known port of the country that a code names


def scope_of(port: Row) -> str | None:
    """One of SCOPES for a row of the ports table, or None where nothing tells.

    Codes that only look like UN/LOCODEs are common, so one that the gazetteer lacks puts a port in the EEA
    only if its name or its position bears that out.
    """
    code = port["port"].upper()
    if port.get("ets"):
        return str(port["ets"])
    if code in _listed() or code in known_ports():
        return _scope(code)
    country = code[:2] if re.fullmatch("[A-Z]{2}[A-Z2-9]{3}", code) else None
    namesakes = ports_called(port.get("name") or port["port"])
    if country in _ports_by_country():
        if compatriots := [known for known in namesakes if known.code[:2] == country]:
            return _agreed(compatriots)
        if country not in _listed() or any(_is_near(port, known) for known in _ports_by_country()[country]):
            return _scope(code)
    return _agreed(namesakes)


def _agreed(ports: list[KnownPort]) -> str | None:
    scopes = {_scope(port.code) for port in ports}
    return scopes.pop() if len(scopes) == 1 else None


def _scope(code: str) -> str:
    return _listed().get(code) or _listed().get(code[:2], "outside")


def _is_near(port: Row, known: KnownPort) -> bool:
    if port.get("latitude") is None or port.get("longitude") is None:
        return False
    longitude, latitude = known.place
    east = (port["longitude"] - longitude) * cos(radians(latitude))
    return hypot(east, port["latitude"] - latitude) < _NEAR_DEGREES


@cache
def _listed() -> dict[str, str]:
    """By a country's code or a port's."""
    return {row["place"]: row["ets"] for row in legal_rows("places")}


@cache
def _ports_by_country() -> dict[str | None, list[KnownPort]]:
    ports: dict[str | None, list[KnownPort]] = {}
    for code, port in known_ports().items():
        ports.setdefault(code[:2], []).append(port)
    return ports
