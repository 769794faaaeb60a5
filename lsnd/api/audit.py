"""What did we decide, from what, and why did it change? Only what needs the solver imports it."""

from typing import TYPE_CHECKING

from lsnd.api.history import as_run
from lsnd.home import Home
from lsnd.study.audit import verify as verifying
from lsnd.study.results.run import Run
from lsnd.study.results.stored import trusting_records
from lsnd.warehouse.store import Warehouse

if TYPE_CHECKING:
    from lsnd.study.audit.diff.runs import Diff
    from lsnd.study.audit.replay import Replay


def diff(before: str | Run, after: str | Run, *, home: Home = None) -> "Diff":
    """What differs between two runs, with each change in profit split by line and cause."""
    from lsnd.study.audit.diff.runs import diff as compare

    first, second = as_run(before, home), as_run(after, home)
    with trusting_records(second.warehouse):
        return compare(first, second)


def replay(run: str | Run = "latest", *, scenario: str | None = None, home: Home = None) -> "Replay":
    """Solve a run, or one scenario of it, again from its stored inputs alone. Nothing is written."""
    from lsnd.study.audit.replay import replay as repeat

    found = as_run(run, home)
    with trusting_records(found.warehouse):
        return repeat(found, scenario)


def verify(*, head: str | None = None, since: str | None = None, home: Home = None) -> verifying.Verification:
    """Check every hash and the chain, and reprice every plan. Faults are returned, not raised.

    `head` is one from an earlier verification, which the chain must still pass through. So is `since`,
    and only the plans stored after it are priced again.
    """
    return verifying.verify(Warehouse(home), head, since)
