"""Text on its way to a reader."""

import logging
import sys


def printable(text: object) -> str:
    """Text with its control characters spelled out, so that a name in a file cannot drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in str(text))


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 'es' if noun.endswith('s') else 's'}"


def weekday_and_time(hours: float) -> str:
    """Such as "Tue 14:00": the nearest whole hour to so many after 00:00 on a Monday."""
    day, hour = divmod(round(hours), 24)
    return f"{('Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun')[day % 7]} {hour:02}:00"


class _Stderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + printable(record.getMessage()), file=sys.stderr, flush=True)


def log_to_stderr() -> None:
    """Print our messages as a command does."""
    log = logging.getLogger("lsnd")
    log.handlers, log.propagate = [_Stderr()], False
    log.setLevel(logging.INFO)
    logging.raiseExceptions = False  # Prefect would complain of each log line that a lost server misses.
