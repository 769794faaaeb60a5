"""Taking turns between processes. A lock ends with the process that holds it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lsnd.errors import WarehouseError


@contextmanager
def exclusively(home: Path, name: str, when_taken: Callable[[], None]) -> Iterator[None]:
    """Hold the lock `name`. If another has it, call `when_taken` once, which may raise, and wait."""
    from filelock import FileLock, Timeout  # It is slow to load, and a grid takes no lock.

    lock = FileLock(home / "locks" / name)
    try:
        held = lock.acquire(blocking=False)
    except Timeout:
        when_taken()
        held = lock.acquire()
    except OSError as error:
        raise WarehouseError(f"{home} cannot be written: {error}. Point LSND_HOME elsewhere.") from None
    with held:
        yield
