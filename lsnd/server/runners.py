"""Where solver tasks run: on this machine's cores, or on a Dask cluster that the user has started."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any, NamedTuple

from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from lsnd.errors import LsndError
from lsnd.study.solving.cores import all_cores, check_workers
from lsnd.study.solving.dispatch import ending_workers
from lsnd_core.version import SOLVER_VERSION

_CONNECT_S = 10


class Workers(NamedTuple):
    runner: TaskRunner[Any]  # started
    width: int  # how many tasks it does at once
    cores: int  # how many a lone task may take


@contextmanager
def solver_workers(workers: int | None, dask: str | None) -> Iterator[Workers]:
    check_workers(workers)
    if dask:
        with _dask_runner(dask) as (cluster, threads):
            yield Workers(cluster, workers or threads, 1)  # Its threads may be on many machines.
        return
    # Threads, since the kernels release the GIL; a task in a process costs twenty times as much.
    width = workers or all_cores()
    with ThreadPoolTaskRunner[Any](max_workers=width) as runner, ending_workers():
        yield Workers(runner, width, width)


@contextmanager
def _dask_runner(address: str) -> Iterator[tuple[TaskRunner[Any], int]]:
    """A task runner on the cluster, and how many threads it has."""
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise LsndError('--dask needs the dask extra. In the checkout, run: pip install ".[dask]"') from None
    try:
        with Client(address, timeout=_CONNECT_S, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=_CONNECT_S)
            versions, threads = (
                client.run(_solver_version, on_error="return"),
                sum(client.nthreads().values()),
            )
    except (OSError, ValueError) as error:
        raise LsndError(
            f"No Dask cluster with a worker answers at {address} ({error}). Check the address."
        ) from None
    if others := [worker for worker, version in versions.items() if version != SOLVER_VERSION]:
        raise LsndError(
            f"The Dask worker at {others[0]} lacks this version of lsnd. Install the same one there."
        )
    with DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_S}) as runner:
        try:
            yield runner, threads
        except (CancelledError, ClosedClientError, KilledWorker, OSError) as error:
            raise LsndError(
                f"The Dask cluster at {address} dropped our work ({type(error).__name__}). "
                "What had finished is stored: give the same command again to carry on."
            ) from None


def _solver_version() -> str:
    return SOLVER_VERSION
