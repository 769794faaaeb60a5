"""A small case, and ways to run it and to alter a warehouse from outside."""

from functools import cache

import duckdb

from lsnd.inputs.case.read import read_case
from lsnd.study.results.run import Run
from lsnd.study.scenarios.options import Options
from lsnd.study.scenarios.study import prepare
from lsnd.study.solving.recording import Recording, record_here
from lsnd.warehouse.ledger import entry_pages, with_rows
from lsnd.warehouse.records import make_record, next_link
from lsnd.warehouse.store import Warehouse

PORTS = ["CNSHA", "CNNBO", "SKBUS", "JPTOK", "USSEA", "USVAN"]
CLASSES = ["XIN WENZHOU", "COSCO THAILAND", "COSCO SHIPPING VIRGO"]
TODAY = ["CNSHA", "SKBUS", "USSEA"]
BUDGET = 3000


@cache
def _paper():
    return read_case("transpacific").tables


def small_case(ports=PORTS, classes=CLASSES):
    """Part of the bundled case, as DataFrames that may be edited."""
    tables = {}
    for name, frame in _paper().items():
        for column, kept in (("port", ports), ("origin", ports), ("destination", ports)):
            frame = frame[frame[column].isin(kept)] if column in frame else frame
        tables[name] = (frame[frame["vessel_class"].isin(classes)] if name == "vessels" else frame).copy()
    tables["services"]["rotation"] = " ".join(port for port in TODAY if port in ports)
    return tables


def run_grid(case=None, grid=None, *, home=None, vary=None, settings=None, label=None, **options):
    """A grid's run, without Prefect."""
    options = Options(**{"budget": BUDGET} | options)
    study = prepare(case or small_case(), grid, settings=settings, vary=vary, options=options)
    warehouse = Warehouse(home)
    return Run(warehouse, record_here(Recording(warehouse, study, "run", label=label)))


def alter(home, statements):
    with duckdb.connect(home / "warehouse.duckdb") as connection:
        return connection.execute(statements).fetchall()


def forge(home, statements):
    """Alter records and then write the whole ledger anew, as someone who knew how would."""
    alter(home, statements)
    warehouse, chain, entries = Warehouse(home), "", []
    (page,) = entry_pages(warehouse)
    kept = [(entry.kind, entry.record_id, rows) for entry, rows in with_rows(warehouse, page) if rows]
    for position, (kind, record_id, rows) in enumerate(kept, 1):
        digest = make_record(kind, record_id, rows).digest
        chain = next_link(chain, position, kind, record_id, digest)
        entries.append(str((position, kind, record_id, digest, chain)))
    alter(home, f"DELETE FROM ledger; INSERT INTO ledger VALUES {', '.join(entries)}")
