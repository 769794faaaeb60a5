"""Noticing that a case, a grid or a price file has been saved.

It asks for sizes and times, as a network drive, where such files often are, sends no notice of a change.
"""

import logging
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from lsnd.errors import Finding, InputError
from lsnd.inputs.case.sources import table_files
from lsnd.inputs.prices.urls import is_url
from lsnd.inputs.tables.yaml_files import read_yaml

_log = logging.getLogger("lsnd")


class Saves:
    def __init__(self, case: str | None, grid: str | None, prices: str) -> None:
        """Raises InputError if none of the three is a file or a folder."""
        self._named = [Path(name) for name in (case, grid) if name and Path(name).exists()]
        self._named += [] if is_url(prices) else [Path(prices).expanduser()]
        if not self._named:
            cause = "the case, the grid and the prices are none of them files, so there is nothing to watch"
            raise InputError(Finding(cause, "Name a file, or leave the option out", "--watch"))
        self._grid, self._grid_table = Path(grid or ""), list[Path]()
        self._find_grid_table()
        self._seen = self._used = dict(self._stamps())

    def __str__(self) -> str:
        return ", ".join(map(str, [*self._named, *self._grid_table]))

    def settled(self) -> bool:
        """Whether files have changed, but not since the last call, so that none is read half written."""
        before, self._seen = self._seen, dict(self._stamps())
        if self._seen != before:
            self._find_grid_table()
            self._seen = dict(self._stamps())
            return False
        if self._seen == self._used:
            return False
        changed = {file.name for file, _ in self._seen.items() ^ self._used.items()}
        _log.info("Changed: %s.", ", ".join(sorted(changed)))
        self._used = self._seen
        return True

    def _find_grid_table(self) -> None:
        if self._grid.suffix.lower() in (".yaml", ".yml"):
            with suppress(InputError):  # The refresh will say what is wrong with it.
                content = read_yaml(self._grid).content
                table = content.get("table") if isinstance(content, Mapping) else None
                self._grid_table = [self._grid.parent / str(table)] if table else []

    def _stamps(self) -> Iterator[tuple[Path, tuple[int, int, int]]]:
        for path in (*self._named, *self._grid_table):
            with suppress(OSError, InputError):
                for file in table_files(path) if path.is_dir() else [path]:
                    yield file, ((found := file.stat()).st_mtime_ns, found.st_size, found.st_ino)
