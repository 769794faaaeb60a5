"""Start a case, import one, and check one."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from lsnd.data import DEFAULT_CASE, FOLDER
from lsnd.errors import Finding, InputError
from lsnd.home import Home
from lsnd.inputs.case.drafts import complete
from lsnd.inputs.case.read import CaseSource, CaseTables
from lsnd.inputs.linerlib.convert import linerlib_case, readme
from lsnd.inputs.templates.write import check_free, write_case
from lsnd.study.results.cases import open_case

_EXAMPLE = FOLDER / DEFAULT_CASE


def init(
    destination: str | os.PathLike[str],
    *,
    source: CaseSource = _EXAMPLE,
    estimate_distances: bool = False,
    ports: str | Iterable[str] | None = None,
    home: Home = None,
) -> Path:
    """Write `source` as a case to edit: a folder of CSVs, or a workbook if the name ends in .xlsx.

    With `estimate_distances` the source needs only its ports, by UN/LOCODE, name or coordinates. Missing
    distances and ECA miles are estimated, missing vessels and parameters are examples, and missing demand
    and rates are left empty. `ports`, a list or text with commas, stands for such a source.
    Nothing is overwritten. Raises InputError.
    """
    check_free(Path(destination))
    if ports is not None:
        if source is not _EXAMPLE:
            raise InputError(Finding("both a list of ports and a case to start from are given", "Keep one"))
        listed = re.split("[,;\n]", ports) if isinstance(ports, str) else ports
        source = {"ports": pd.DataFrame({"port": [port for port in listed if str(port).strip()]})}
    elif not estimate_distances:
        return write_case(open_case(source, home).tables, destination)
    tables, about = complete(open_case(source, home, draft=True))
    return write_case(tables, destination, about)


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
