"""Ids, times and versions for a run's records, and the events that say what became of it."""

import platform
import uuid
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path

from lsnd.warehouse.records import Record, make_record
from lsnd_core.version import source_digest

_DEPENDENCIES = ("duckdb", "highspy", "llvmlite", "numba", "numpy", "pandas", "pandera", "prefect")


def new_id() -> str:
    return uuid.uuid4().hex[:16]


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


@cache
def code_version() -> str:
    folders = (Path(__file__).parents[2] / part for part in ("inputs", "study", "warehouse"))
    return f"{metadata.version('lsnd')}+{source_digest(*folders)}"


@cache
def dependency_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in _DEPENDENCIES}


def event(run_id: str, kind: str, value: str, detail: str | None = None) -> Record:
    return make_record("event", new_id(), {"events": [(run_id, now(), kind, value, detail)]})
