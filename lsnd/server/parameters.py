"""A case, a grid, prices or settings as a flow's parameter, which is text or a dict."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lsnd.inputs.case.read import CaseSource


def as_parameter(source: object) -> Any:
    import pandas as pd

    from lsnd.inputs.case.read import CaseTables

    if isinstance(source, CaseTables):
        return {"name": source.name, "tables": source.tables, "warnings": source.warnings}
    if isinstance(source, pd.DataFrame):
        return {"table": source}
    if isinstance(source, Mapping):
        return dict(source)
    return os.fspath(source) if isinstance(source, os.PathLike) else source


def as_parameters(**given: object) -> dict[str, Any]:
    return {name: as_parameter(value) for name, value in given.items() if value is not None}


def as_case(parameter: "CaseSource | dict[str, Any]") -> "CaseSource":
    """The reverse of as_parameter, for a case."""
    from lsnd.inputs.case.read import CaseTables

    if isinstance(parameter, dict) and parameter.keys() - {"warnings"} == {"name", "tables"}:
        return CaseTables(**parameter)
    return parameter


def as_prices(parameter: Any) -> Any:
    """The reverse of as_parameter, for prices. Prefect stores a secret as stars, so a URL may come as one."""
    from pydantic import SecretStr

    if isinstance(parameter, SecretStr):
        return parameter.get_secret_value()
    return parameter.get("table", parameter) if isinstance(parameter, dict) else parameter
