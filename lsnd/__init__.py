"""Weekly container-liner service design. The names here are the public API, and load when first used."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lsnd.errors import InputError, LsndError

if TYPE_CHECKING:
    from lsnd.api.analysis import analyse
    from lsnd.api.audit import diff, replay, verify
    from lsnd.api.cases import check, import_linerlib, init
    from lsnd.api.exporting import export
    from lsnd.api.grids import dry_run, run
    from lsnd.api.history import annotate, runs
    from lsnd.api.ingesting import ingest
    from lsnd.api.paper import reproduce
    from lsnd.api.reading import show, sql
    from lsnd.api.refreshing import refresh
    from lsnd.api.reporting import report
    from lsnd.api.solving import evaluate, solve
    from lsnd.api.suggesting import suggest
    from lsnd.study.results.run import Run

_MODULES = {
    "analysis": ("analyse",),
    "audit": ("diff", "replay", "verify"),
    "cases": ("check", "import_linerlib", "init"),
    "exporting": ("export",),
    "grids": ("dry_run", "run"),
    "history": ("annotate", "runs"),
    "ingesting": ("ingest",),
    "paper": ("reproduce",),
    "reading": ("Run", "show", "sql"),
    "refreshing": ("refresh",),
    "reporting": ("report",),
    "solving": ("evaluate", "solve"),
    "suggesting": ("suggest",),
}

__all__ = [
    "InputError",
    "LsndError",
    "Run",
    "analyse",
    "annotate",
    "check",
    "diff",
    "dry_run",
    "evaluate",
    "export",
    "import_linerlib",
    "ingest",
    "init",
    "refresh",
    "replay",
    "report",
    "reproduce",
    "run",
    "runs",
    "show",
    "solve",
    "sql",
    "suggest",
    "verify",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.api.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
