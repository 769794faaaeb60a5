"""The world's ports, by UN/LOCODE or by name. data/ports/README.md gives the sources."""

import csv
import re
import unicodedata
from collections import defaultdict
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from lsnd.data import FOLDER

_SIZES = ("Large", "Medium", "Small", "Very Small", "")
_MOST_MATCHES = 5


class KnownPort(NamedTuple):
    code: str
    name: str
    country: str
    place: tuple[float, float]  # longitude, latitude
    other_names: tuple[str, ...]
    is_added: bool  # whether it is ours, and not the World Port Index's

    def __str__(self) -> str:
        return f"{self.code} ({self.name}, {self.country})"


@cache
def known_ports() -> dict[str, KnownPort]:
    """By code: our container ports, then the index's from large to small. The first with a code keeps it."""
    index = sorted(_rows("world_port_index.csv"), key=lambda row: _SIZES.index(row["harbour_size"].strip()))
    ports: dict[str, KnownPort] = {}
    for row in (*_rows("container_ports.csv"), *index):
        place = float(row["longitude"]), float(row["latitude"])
        others = tuple(filter(None, map(str.strip, row["other_name"].split(";"))))
        for code in re.findall(r"\b[A-Z]{2}[A-Z0-9]{3}\b", row["port"]):
            ports.setdefault(
                code, KnownPort(code, row["name"], row["country"], place, others, "source" in row)
            )
    return ports


def ports_called(text: str) -> list[KnownPort]:
    """The port with this code, or all that have this name. Only in capitals does a code beat a name."""
    coded, named = known_ports().get(_plain(text).upper()), _by_name().get(_plain(text), [])
    return [coded] if coded and (text.isupper() or not named) else named


def nearest_matches(text: str) -> list[KnownPort]:
    """For text that no port is called: ports whose name holds it, and then those spelt most like it."""
    typed, ports = _plain(text)[:80], known_ports()
    spelt = _by_name() | {code.casefold(): [port] for code, port in ports.items()}
    holding = [name for name in _by_name() if len(typed) > 3 and typed in name]
    alike = get_close_matches(typed, spelt, n=4 * _MOST_MATCHES, cutoff=0.75) or get_close_matches(
        typed, spelt
    )
    matches = dict.fromkeys(port for name in (*holding[:_MOST_MATCHES], *alike) for port in spelt[name])
    return sorted(matches, key=lambda port: not port.is_added)[:_MOST_MATCHES]


@cache
def _by_name() -> dict[str, list[KnownPort]]:
    """One of our ports hides the index's of the same name and country, and a main name hides other names."""
    main, other = defaultdict[str, list[KnownPort]](list), defaultdict[str, list[KnownPort]](list)
    for port in known_ports().values():
        for name in dict.fromkeys(map(_plain, (port.name, *port.other_names))):
            for spelling in (name, name + _plain(port.country)):
                namesakes = (main if port.is_added or name == _plain(port.name) else other)[spelling]
                if not any(one.is_added and one.code[:2] == port.code[:2] for one in namesakes):
                    namesakes.append(port)
    return {**other, **main}


def _rows(file: str) -> list[dict[str, str]]:
    with (FOLDER / "ports" / file).open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def _plain(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold()))
