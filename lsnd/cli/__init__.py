"""The command line. Each module here adds its commands to `app` as it is imported."""

import gc
import importlib
import io
import os
import pkgutil
import signal
import sys

from lsnd.cli.app import app
from lsnd.text import log_to_stderr

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A console in a legacy code page lacks × and CO₂.
    log_to_stderr()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # A polite kill ends a run as Ctrl-C does.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # We never use its threads, and they spin at start-up.
    gc.set_threshold(100_000)  # Most of a short command is imports, and a fifth of those is collecting.
    try:
        app(prog_name="lsnd")
    except SystemExit as ending:
        _leave(ending.code if isinstance(ending.code, int) else 1 if ending.code else 0)


def _leave(code: int) -> None:
    """Everything is closed by now. An ordinary exit would take the libraries apart for half a second,
    and Prefect's exit handlers would wait minutes for a server that has gone."""
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(code)
