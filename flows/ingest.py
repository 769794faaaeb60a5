"""files ─► read ─► validate ─► DuckDB"""

from typing import Any

from lsnd.server.flows import lsnd_flow
from lsnd.server.parameters import as_case
from lsnd.study.results.cases import is_case_id
from lsnd.tasks.ingesting import check_together, find_case, read_tables, store_case, validate_table
from lsnd.tasks.steps import whole


@lsnd_flow("lsnd-ingest")
def ingest_flow(case: str | dict[str, Any], home: str | None = None) -> str:
    """Read, validate and store a case. Returns its id, which any command or flow takes as its case."""
    if is_case_id(case):
        return find_case(str(case), home)
    source = as_case(case)
    sheets = read_tables(source)
    tables = [validate_table(whole(sheets), name) for name in sheets.sheets]
    checked = check_together(source, whole(sheets), tables)
    return store_case(whole(checked), home)
