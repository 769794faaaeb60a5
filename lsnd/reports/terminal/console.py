"""What all terminal output shares. Cells are always plain text, whatever brackets a user's names hold."""

import shutil
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from lsnd.text import printable

_PIPED_WIDTH = 200


def console() -> Console:
    """Standard output. Into a pipe or a file, lines are not folded to fit a screen."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _PIPED_WIDTH
    return Console(markup=False, highlight=False, emoji=False, width=width)


def plain(value: object, style: str = "") -> Text:
    return value if isinstance(value, Text) else Text(printable(value), style)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], left: Iterable[int] = (0,)) -> Table:
    """Columns align right, as numbers do, and are never folded, except those listed in `left`."""
    built = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    texts = set(left)
    for at, header in enumerate(headers):
        built.add_column(
            plain(header),
            justify="left" if at in texts else "right",
            no_wrap=at not in texts,
            overflow="fold",
        )
    for row in rows:
        built.add_row(*map(plain, row))
    return built
