"""Start a case, import one, and check one."""

import os
from pathlib import Path

from lsnd.data import DEFAULT_CASE, FOLDER
from lsnd.home import Home
from lsnd.inputs.case.drafts import complete
from lsnd.inputs.case.read import CaseSource, CaseTables
from lsnd.inputs.linerlib.convert import linerlib_case, readme
from lsnd.inputs.templates.write import check_free, write_case
from lsnd.study.results.cases import open_case


def init(
    destination: str | os.PathLike[str],
    *,
    source: CaseSource = FOLDER / DEFAULT_CASE,
    estimate_distances: bool = False,
    home: Home = None,
) -> Path:
    """Write `source` as a case to edit: a folder of CSVs, or a workbook if the name ends in .xlsx.

    With `estimate_distances` the source needs only its ports. Missing distances are estimated from
    their coordinates, missing vessels and parameters are the bundled case's, and missing demand and
    rates are left empty. Nothing is overwritten. Raises InputError.
    """
    check_free(Path(destination))
    case = complete(open_case(source, home, draft=True)) if estimate_distances else open_case(source, home)
    return write_case(case.tables, destination)


def import_linerlib(
    folder: str | os.PathLike[str],
    instance: str,
    out: str | os.PathLike[str],
    *,
    capacity: str = "base",
    transit_limits: bool = False,
) -> CaseTables:
    """Write an instance of the LINERLIB benchmark, whose files are in `folder`, as the case `out`.

    `capacity` is low, base or high. With `transit_limits`, or an instance named as `WAF_tt` is, the transit
    times are limits and a transfer takes 48 h. Returns the case, with any warnings about LINERLIB's files.
    Nothing is overwritten. Raises InputError.
    """
    check_free(Path(out))
    case = linerlib_case(Path(folder), instance, capacity, transit_limits=transit_limits)
    write_case(case.tables, out, readme(case, capacity))
    return case


def check(case: CaseSource, *, home: Home = None) -> CaseTables:
    """The case's tables, in long form, and its warnings. Raises InputError with all its problems."""
    return open_case(case, home)
