"""A validated parameters table as plain values, and back. Numbers are in its `value`, and words in `text`."""

from collections.abc import Mapping

import pandas as pd

from lsnd.schemas.parameters import rate_currency

Values = Mapping[str, float | str]


def parameter_values(table: pd.DataFrame) -> dict[str, float | str]:
    """By name, with the exchange rates among them."""
    texts = table["text"].tolist() if "text" in table else [None] * len(table)
    rows = zip(table["name"].tolist(), table["value"].tolist(), texts, strict=True)
    return {name: text if isinstance(text, str) else value for name, value, text in rows}


def parameter_table(values: Values) -> pd.DataFrame:
    rows = [(name, None, v) if isinstance(v, str) else (name, v, None) for name, v in values.items()]
    frame = pd.DataFrame(rows, columns=["name", "value", "text"])
    return frame.astype({"name": "str", "value": "float64", "text": "str"})


def exchange_rates(parameters: pd.DataFrame | Values) -> dict[str, float]:
    """US dollars for one unit of each currency that has a row such as usd_per_eur."""
    values = parameter_values(parameters) if isinstance(parameters, pd.DataFrame) else parameters
    return {code: float(usd) for name, usd in values.items() if (code := rate_currency(name))}
