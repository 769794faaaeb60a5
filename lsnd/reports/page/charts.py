"""What the page's Plotly charts share. static/charts.js gives them their common look."""

import html
from collections.abc import Mapping
from typing import Any

from lsnd.reports.wording.profit import line_name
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


def bridge(steps: Mapping[str, float], total: str) -> Figure:
    """A waterfall of dollars, down the page to their sum."""
    bars = [(line_name(name), usd, "relative") for name, usd in steps.items() if abs(usd) >= 0.5]
    bars.append((total, sum(bar[1] for bar in bars), "total"))
    names, amounts, measures = zip(*bars, strict=True)
    levels = [0.0, *(sum(amounts[: at + 1]) for at in range(len(bars) - 1))]
    room = 0.25 * (max(levels) - min(levels)) or 1  # for the labels
    trace = {
        "type": "waterfall",
        "orientation": "h",
        "y": [as_text(name) for name in names],
        "x": amounts,
        "measure": measures,
        "text": [brief(usd, "+" * (measure == "relative")) for _, usd, measure in bars],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "text",
        "hovertext": [f"{number(usd)} USD" for usd in amounts],
        "increasing": {"marker": {"color": TEAL}},
        "decreasing": {"marker": {"color": RUST}},
        "totals": {"marker": {"color": NAVY}},
        "connector": {"line": {"color": GREY, "width": 1}},
    }
    return figure(
        [trace],
        70 + 29 * len(bars),
        xaxis={
            "title": {"text": "USD a week"},
            "range": [min(levels) - room * (min(levels[1:], default=0) < room), max(levels) + room],
        },
        yaxis={"autorange": "reversed", "showgrid": False, "type": "category"},
    )
