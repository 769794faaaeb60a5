"""What comes before any solving."""

import logging
import os
from pathlib import Path

from lsnd.errors import Finding, InputError
from lsnd.study.scenarios.study import Study
from lsnd.warehouse.store import Warehouse

_log = logging.getLogger("lsnd")


def preflight(study: Study, warehouse: Warehouse) -> None:
    """Pass on the case's warnings, see that the warehouse can be used, and compile the solvers needed."""
    for warning in study.tables.warnings:
        _log.warning("%s", warning)
    warehouse.check()
    for solver in dict.fromkeys(study.solvers):
        solver.warm_up(searches=study.network is None)


def check_out_folder(out: str | os.PathLike[str] | None) -> None:
    """Say now, and not after hours of solving, if the report could not be written there."""
    if out is None:
        return
    folder = Path(out).expanduser().absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if folder.suffix.lower() in (".html", ".xlsx", ".csv") and not folder.is_dir():
        raise InputError(Finding(f"{out} is a file's name", "Name a folder", "--out"))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        cause = f"{nearest} is not a folder that can be written"
        raise InputError(Finding(cause, "Choose another place", "--out"))
