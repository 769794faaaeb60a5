"""A report as paragraphs and tables, for a terminal or as Markdown. Empty ones are left out."""

import re
from collections.abc import Iterable
from itertools import starmap

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from lsnd.reports.tables import Table
from lsnd.reports.terminal.console import plain, table
from lsnd.text import printable

_GAP = 2  # between columns
_MOST_LAID_OUT = 500  # rows; rich takes many seconds over thousands


Line = str | Text
Block = Table | Line | list[Line]  # A list is a paragraph of several lines.


def print_blocks(out: Console, blocks: Iterable[Block]) -> None:
    for at, block in enumerate(filter(_has_content, blocks)):
        out.print(end="\n" * bool(at))
        if isinstance(block, Table):
            _print_table(out, block)
        else:
            out.print(*map(plain, _lines(block)), sep="\n")


def markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_as_markdown, filter(_has_content, blocks))) + "\n"


def _has_content(block: Block) -> bool:
    return bool(block.rows if isinstance(block, Table) else _lines(block))


def _lines(block: Line | list[Line]) -> list[Line]:
    return list(filter(None, block if isinstance(block, list) else [block]))


def _print_table(out: Console, block: Table) -> None:
    if block.title:
        out.print(plain(block.title, "bold"))
    if block.total:
        block = block._replace(rows=[*block.rows[:-1], [plain(cell, "bold") for cell in block.rows[-1]]])
    left_out = _too_wide(block, out.width)
    if len(block.rows) <= _MOST_LAID_OUT:
        out.print(table(*block.columns(left_out)))
    else:
        _print_padded(out, *block.columns(left_out))
    if left_out:
        out.print(plain(f"A wider window also shows: {'; '.join(map(_in_a_line, left_out))}.", "dim"))
    if block.note:
        out.print(plain(block.note, "dim"))


def _too_wide(block: Table, width: int) -> list[str]:
    """The spare columns to leave out, so that no number and no word has to be broken."""
    if not block.spare:
        return []
    headers, rows, left = block.columns()
    least = {}
    for at, (header, *cells) in enumerate(zip(headers, *rows, strict=True)):
        unbroken = " ".join(map(str, cells)).split() if at in left else map(str, cells)
        least[header] = _GAP + max(map(cell_len, [*header.split("\n"), *unbroken]))
    left_out = []
    for header in block.spare:
        if sum(least.values()) - _GAP > width and header in least:
            del least[header]
            left_out.append(header)
    return left_out


def _in_a_line(header: str) -> str:
    return " ".join(header.split())


def _print_padded(out: Console, headers: list[str], rows: list[list[object]], left: list[int]) -> None:
    cells = [[printable(cell) for cell in row] for row in (map(_in_a_line, headers), *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(at: int, cell: str) -> str:
        gap = " " * (widths[at] - cell_len(cell))
        return cell + gap if at in left else gap + cell

    head, *lines = ("  ".join(starmap(padded, enumerate(row))).rstrip() for row in cells)
    out.print(plain(head, "bold"))
    out.out("\n".join(["─" * cell_len(head), *lines]))


def _as_markdown(block: Block) -> str:
    if not isinstance(block, Table):
        return " ".join(
            f"**{_escaped(one)}**" if plain(one).style == "bold" else _escaped(one) for one in _lines(block)
        )
    headers, rows, left = block.columns()
    rule = [":--" if at in left else "--:" for at in range(len(headers))]
    lines = (map(_escaped, headers), rule, *(map(_escaped, row) for row in rows))
    grid = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return "\n\n".join(filter(None, (_escaped(block.title), grid, _escaped(block.note))))


def _escaped(text: object) -> str:
    """Names from users' files stay text: no markup, tags or links."""
    return re.sub(r"([\\`*_\[\]<>|&~#!@]|:(?=//)|(?<=www)\.)", r"\\\1", printable(text).replace("\n", " "))
