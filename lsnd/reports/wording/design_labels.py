"""Short names for a run's designs, the same in the terminal and on the page."""

from collections import Counter
from collections.abc import Iterable
from string import ascii_uppercase
from typing import NamedTuple

from lsnd.reports.measures import Row
from lsnd.reports.wording.answers import design_services
from lsnd.reports.wording.plans import calls_and_passages
from lsnd.reports.wording.text import listed
from lsnd.study.audit.diff.services import service_changes
from lsnd.study.plans.designs import RoutedIdentity, calls, cycle, passages, routed_identity
from lsnd.study.plans.services import ROUTED_SERVICES
from lsnd.study.results.run import Run
from lsnd.text import count

_DESIGNS = f"""
    SELECT services, list(solve_id) AS solves FROM (
        SELECT solve_id, if(is_base, -1, position) AS place, list_sort(
            list(struct_pack(canonical_rotation, vessel_class, rotation, passages)) FILTER (service >= 0)
        ) AS services
        FROM results LEFT JOIN ({ROUTED_SERVICES}) USING (solve_id)
        WHERE run_id = $run AND profit_usd IS NOT NULL GROUP BY ALL
    ) GROUP BY services ORDER BY min(place)"""


class Entry(NamedTuple):
    """What a letter stands for."""

    letter: str
    summary: str  # a network's size, and how it differs from A
    services: list[tuple[str, str]]  # the class and route of each that A lacks; all of A's own


class DesignLabels:
    """A is the base's design. The others follow in the grid's order, and then any that `of_row` meets."""

    def __init__(self, run: Run) -> None:
        self._letters: dict[RoutedIdentity, str] = {}
        self._services: dict[str, list[Row]] = {}
        self._of_solve: dict[str, str] = {}
        for row in run.warehouse.rows(_DESIGNS, {"run": run.run_id}):
            self._of_solve |= dict.fromkeys(row["solves"], self._letter(row["services"] or []))

    @property
    def most_services(self) -> int:
        """In any design that has a letter."""
        return max(map(len, self._services.values()), default=0)

    def of_solve(self, solve_id: str) -> str | None:
        return self._of_solve.get(solve_id)

    def of_row(self, row: Row) -> str | None:
        """For a row of an analysis. It may hold a design that was only repriced."""
        return None if row["rotation"] is None else self._letter(design_services(row))

    def legend(self, letters: Iterable[str | None]) -> list[Entry]:
        wanted = set(letters)
        return [self._entry(letter) for letter in self._services if letter in wanted]

    def services(self, letter: str) -> list[Row]:
        """The rotation, class and passages of each of a design's services."""
        return self._services[letter]

    def _letter(self, services: list[Row]) -> str:
        letter = self._letters.setdefault(routed_identity(services), _as_column(len(self._letters)))
        self._services.setdefault(letter, list(map(_in_canonical_form, services)))
        return letter

    def _entry(self, letter: str) -> Entry:
        own, base = self._services[letter], self._services["A"]
        services, first = (
            [(one["vessel_class"], calls_and_passages(one)) for one in of] for of in (own, base)
        )
        size = count(len(services), "service") if services else "no services"
        if letter == "A" or not (services and first) or len(services) == len(first) == 1:
            return Entry(letter, size, services)
        new = list((Counter(services) - Counter(first)).elements())
        became = Counter[str](one.change for one in service_changes(base, own))
        words = {"kept": "kept", "changed": "changed", "added": "new", "dropped": "dropped"}
        against = listed([f"{became[change]} {word}" for change, word in words.items() if became[change]])
        return Entry(letter, f"{size}; against A, {against}", new)


def _in_canonical_form(service: Row) -> Row:
    codes, rotation, names = calls(service), cycle(service), passages(service)
    first = next(at for at in range(len(codes)) if codes[at:] + codes[:at] == rotation)
    turned = names and names[first:] + names[:first]
    return {
        "vessel_class": service["vessel_class"],
        "rotation": list(rotation),
        "ships": None,
        "passages": turned,
    }


def _as_column(number: int) -> str:
    """As a spreadsheet names its columns, since a ship count may follow."""
    return (_as_column(number // 26 - 1) if number >= 26 else "") + ascii_uppercase[number % 26]
