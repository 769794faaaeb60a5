"""Compiled kernels on disk.

numba notices a change to a function's own file, but not to a constant or a callee from another. So a
kernel's files are named after all the source that it imports. That name holds no path, and so the cache
stays valid when its folder moves.
"""

import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching

from lsnd_core.version import CORE_FOLDER, source_digest

_IMPORT = re.compile(r"^from lsnd_core((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
_COMPILING = "Compiling the solver. This takes up to a minute."
_NOT_KEPT = (
    "The compiled solver cannot be saved, so every command will compile it again. "
    "Set NUMBA_CACHE_DIR to a folder that you can write to, with room to spare."
)
_log = logging.getLogger("lsnd")


def cache_for(function: Callable[..., Any]) -> Any:
    """Where numba loads and saves the function's machine code. It is nowhere if no folder can be written."""
    function.__qualname__ += f"_{_version(Path(function.__code__.co_filename))}"
    try:
        return _OnDisk(function)
    except RuntimeError:
        return _InMemory()


def imported_sources(file: Path) -> set[Path]:
    """The file, and every file of lsnd_core that it imports, directly or through others."""
    found, waiting = set(), [file]
    while waiting:
        if (source := waiting.pop()) not in found:
            found.add(source)
            waiting += _imports(source)
    return found


@cache
def _imports(source: Path) -> list[Path]:
    modules = []
    for package, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        place = CORE_FOLDER.joinpath(*package.split("."))
        modules += [place, *(place / name for name in re.findall(r"\w+", names))]
    return [file for module in modules if (file := module.with_suffix(".py")).is_file()]


@cache
def _version(file: Path) -> str:
    return source_digest(*imported_sources(file.resolve()))


@cache
def _say_once(message: str) -> None:
    _log.log(logging.INFO if message == _COMPILING else logging.WARNING, message)


class _UsersFolder(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """One folder under NUMBA_CACHE_DIR, wherever lsnd is installed."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return "lsnd"


class _Folders(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_UsersFolder, caching.InTreeCacheLocator, caching.UserWideCacheLocator)


class _OnDisk(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Folders

    def load_overload(self, signature: Any, context: Any) -> Any:
        if (compiled := super().load_overload(signature, context)) is None:
            _say_once(_COMPILING)
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            _say_once(_NOT_KEPT)


class _InMemory(caching.NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _say_once(_COMPILING)
        _say_once(_NOT_KEPT)
