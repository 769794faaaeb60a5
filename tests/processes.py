"""Real runs to interrupt."""

import subprocess
import time
from contextlib import contextmanager

import psutil

import lsnd
from tests.commands import LSND


@contextmanager
def started(*arguments, command=LSND, **options):
    """A process that is gone by the end of the block."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, *map(str, arguments)], text=True, **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.2)


def wait_for_results(process, count):
    """Reads the warehouse while the run writes it."""

    def enough():
        assert process.poll() is None, process.stderr.read()
        return lsnd.sql("SELECT count(*) FROM choices").iat[0, 0] >= count

    wait_until(enough)


def ending(process):
    """Its exit code and stderr."""
    _, message = process.communicate(timeout=120)
    assert "Traceback" not in message, message
    return process.returncode, message


def all_gone(processes):
    def gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(gone, processes))
