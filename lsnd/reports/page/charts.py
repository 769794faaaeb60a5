"""What the page's Plotly charts share. static/charts.js gives them their common look."""

import html
from typing import Any

from lsnd.reports.wording.text import number

Figure = dict[str, Any]

NAVY, TEAL, RUST, GREY = "#12344d", "#0b7a75", "#c4552d", "#9aa8b3"


def figure(traces: list[dict[str, Any]], height: int, **layout: Any) -> Figure:
    return {"data": traces, "layout": {"height": height, **layout}}


def as_text(text: str) -> str:
    """Plotly reads some HTML tags in its labels, links among them."""
    return html.escape(text, quote=False)


def brief(amount: float, sign: str = "") -> str:
    """41.7M, 215k or 1,632."""
    size, letter = (1e6, "M") if abs(amount) >= 999_500 else (1e3, "k") if abs(amount) >= 1e4 else (1, "")
    decimals = 0 if size == 1 or abs(amount) >= 100 * size else 1 if abs(amount) >= 10 * size else 2
    return number(amount / size, decimals, sign).replace("-", "−") + letter
