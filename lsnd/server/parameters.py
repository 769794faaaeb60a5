"""A case, a grid or settings as a flow's parameter, which is text or a dict."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lsnd.inputs.case.read import CaseSource


def as_parameter(source: object) -> Any:
    import pandas as pd

    from lsnd.inputs.case.read import CaseTables

    if isinstance(source, CaseTables):
        return {"name": source.name, "tables": source.tables}
    if isinstance(source, pd.DataFrame):
        return {"table": source}
    if isinstance(source, Mapping):
        return dict(source)
    return os.fspath(source) if isinstance(source, os.PathLike) else source


def as_case(parameter: str | dict[str, Any] | None) -> "CaseSource | None":
    """The reverse of as_parameter, for a case."""
    from lsnd.inputs.case.read import CaseTables

    if isinstance(parameter, dict) and parameter.keys() == {"name", "tables"}:
        return CaseTables(**parameter)
    return parameter
