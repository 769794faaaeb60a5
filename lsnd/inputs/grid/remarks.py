"""Telling a remark, which does no harm unread, from a misspelt axis, which does."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches

from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.cells import Cell
from lsnd.inputs.tables.text import fold, quoted
from lsnd.inputs.tables.yaml_files import Document, Location
from lsnd.schemas.axes import AXES, SCENARIO_LIST

_REMARKS = re.compile(
    "(remark|note|comment|description|title|author|owner|source|version|date|id|no|nr|number|index)s?"
    "|unnamed[0-9]*|"
)
_SPELLINGS = [*map(fold, AXES), *map(fold, SCENARIO_LIST.names)]


def names_a_remark(name: object) -> bool:
    return bool(_REMARKS.fullmatch(fold(name)))


def without_remarks(document: Document, findings: Findings) -> Document:
    """The grid less keys such as `description`, at its top or among settings. One warning names them."""
    dropped: list[Location] = []

    def kept(entries: object, at: Location) -> object:
        if not isinstance(entries, Mapping):
            return entries
        own = {}
        for key, value in entries.items():
            is_remark = names_a_remark(key) or (not at and fold(key) == "name")
            if is_remark and at != ("scenarios",) and not isinstance(value, Mapping | list):
                dropped.append((*at, key))
            else:
                own[key] = kept(value, (*at, key)) if len(at) < 2 else value
        return own

    content = kept(document.content, ())
    if dropped:
        keys = ", ".join(dict.fromkeys(quoted(location[-1]) for location in dropped))
        remedy = "A remark does no harm; as a comment, after #, it gets no warning"
        findings.warn(f"these keys are not read: {keys}", remedy, document.file, document.line_of(dropped[0]))
    return document._replace(content=content)


def holds_remarks(header: str, cells: Iterable[Cell]) -> bool:
    """A column does if its header says so, or if it has only words under a header that is like no axis."""
    if names_a_remark(header):
        return True
    like_an_axis = get_close_matches(fold(header), _SPELLINGS, n=1, cutoff=0.7)
    part_of_one = len(fold(header)) > 2 and any(fold(header) in spelling for spelling in _SPELLINGS)
    return not (like_an_axis or part_of_one) and all(cell is None or _is_words(cell) for cell in cells)


def _is_words(cell: Cell) -> bool:
    """Not 90, +20% or 90 USD/t."""
    return isinstance(cell, str) and not re.fullmatch(r"[\W_]*[0-9][0-9., ]*\S*", cell)
