"""The charts of a grid's answers."""

import math
import random
from typing import Any

from lsnd.reports.measures import Row
from lsnd.reports.page.charts import GREY, NAVY, RUST, TEAL, Figure, as_text, brief, figure
from lsnd.reports.wording.answers import design_fleet, design_name
from lsnd.reports.wording.axes import axis_name, axis_value
from lsnd.reports.wording.swings import LEAST_MOVE, swings
from lsnd.reports.wording.text import number, sentence
from lsnd.schemas.axes import AXES

MOST_DOTS = 1500
_MOST_MARKERS = 30
_BARS = {"type": "bar", "orientation": "h", "hoverinfo": "skip"}
_LABELS_OUTSIDE = {"textposition": "outside", "constraintext": "none", "cliponaxis": False}
_PROFIT, _CO2 = {"title": {"text": "Profit, USD a week"}}, {"title": {"text": "CO2, tonnes a week"}}


def curves(answers: Row) -> dict[str, list[Row]]:
    """Each axis's points, the axis that swings profit most first."""
    axes = sorted(answers["sensitivity"], key=lambda row: -row["profit_swing_usd"])
    return {row["axis"]: [p for p in answers["axis_curves"] if p["axis"] == row["axis"]] for row in axes}


def tornado(answers: Row, measure: str, title: str, better: int) -> Figure:
    """How far each axis can move a measure down and up from the base, the widest at the top."""
    bars = swings(answers, measure)
    low, high = min(bar.down.change for bar in bars), max(bar.up.change for bar in bars)
    room = 0.42 * (high - low) or 1
    traces = [
        {
            **_BARS,
            **_LABELS_OUTSIDE,
            "y": [sentence(axis_name(bar.axis)) for bar in bars],
            "x": [move for move, _ in side],
            "text": [
                f"<b>{brief(move, '+')}</b><br>{_short(at, 14)}" * (abs(move) >= LEAST_MOVE)
                for move, at in side
            ],
            "textfont": {"size": 11},
            "marker": {"color": TEAL if sign == better else RUST},
        }
        for sign, side in ((-1, [bar.down for bar in bars]), (1, [bar.up for bar in bars]))
    ]
    return figure(
        traces,
        70 + 42 * len(bars),
        barmode="overlay",
        bargap=0.35,
        xaxis={"title": {"text": title}, "range": [low - room, high + room], "zerolinecolor": NAVY},
        yaxis={"autorange": "reversed", "showgrid": False, "type": "category"},
    )


def curve(axis: str, points: list[Row]) -> Figure:
    """Profit above CO2, with a dotted line wherever the design changes."""
    xs, xaxis = across(axis, points)
    x_of = {point["step"]: x for point, x in zip(points, xs, strict=True)}
    traces = [
        line(xs, [p[measure] for p in points], points, colour)
        | {"yaxis": side, "hovertext": [_about(axis_value(axis, p["label"]), p) for p in points]}
        | ({"mode": "markers"} if AXES[axis].kind == "text" else {})
        for measure, colour, side in (("profit_usd", NAVY, "y"), ("co2_t", TEAL, "y2"))
    ]
    dotted = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": RUST, "width": 1, "dash": "dot"},
    }
    changes = [p for p in points if p["from_step"] is not None and AXES[axis].kind != "text"]
    return figure(
        traces,
        270,
        xaxis={"anchor": "y2", **xaxis},
        yaxis={"domain": [0.5, 1], "title": {"text": "Profit, USD"}} | steady(points, "profit_usd"),
        yaxis2={"domain": [0, 0.4], "title": {"text": "CO2, t"}, "tickformat": ",~f"}
        | steady(points, "co2_t"),
        shapes=[
            dotted | dict.fromkeys(("x0", "x1"), (x_of[p["step"]] + x_of[p["from_step"]]) / 2)
            for p in changes
        ],
    )


def across(axis: str, points: list[Row]) -> tuple[list[float], dict[str, Any]]:
    """Where the points lie along a chart, and its x axis."""
    numeric = all(point["value"] is not None for point in points)
    xs = [point["value"] if numeric else at for at, point in enumerate(points)]
    labels = [_short(point["label"], 18) for point in points]
    ticks = {} if numeric else {"tickvals": xs, "ticktext": labels, "range": [-0.5, len(xs) - 0.5]}
    unit = "factor" if axis.endswith("_factor") else AXES[axis].unit
    return xs, {"title": {"text": unit}, "zeroline": False, **ticks}


def regrets(answers: Row) -> Figure:
    rows = answers["robust_design"]
    traces = [
        {
            **_BARS,
            **_LABELS_OUTSIDE,
            "name": name,
            "y": [design_name(row) for row in rows],
            "x": [row[key] or 0 for row in rows],
            "text": ["cannot always sail" if row[key] is None else brief(row[key]) for row in rows],
            "marker": {"color": colour},
        }
        for key, name, colour in (("worst_regret_usd", "Worst", NAVY), ("mean_regret_usd", "Mean", GREY))
    ]
    most = max(max(row["worst_regret_usd"] or 0, row["mean_regret_usd"] or 0, 1) for row in rows)
    return figure(
        traces,
        90 + 48 * len(rows),
        showlegend=True,
        xaxis={"title": {"text": "Regret, USD a week"}, "range": [0, 1.25 * most]},
        yaxis={"autorange": "reversed", "showgrid": False},
    )


def against_co2(answers: Row, axis: str) -> Figure:
    """Profit against CO2 along an axis. About five of the points are labelled with their value on it."""
    points = [p for p in curves(answers)[axis] if p["profit_usd"] is not None]
    labels = [axis_value(axis, point["label"]) for point in points]
    every = math.ceil((len(points) - 1) / 4) or 1
    trace = line([p["co2_t"] for p in points], [p["profit_usd"] for p in points], points, NAVY) | {
        "mode": "lines+markers+text",
        "text": [f"{text} " * ((len(points) - 1 - at) % every == 0) for at, text in enumerate(labels)],
        "textposition": "top left",
        "hovertext": [_about(text, point) for text, point in zip(labels, points, strict=True)],
    }
    low, high = min(p["co2_t"] for p in points), max(p["co2_t"] for p in points)
    room = max(high - low, 1)
    span = {"range": [low - 0.45 * room, high + 0.05 * room], "tickformat": ",~f", "zeroline": False}
    return figure([trace], 320, xaxis=_CO2 | span, yaxis=_PROFIT)


def cloud(scenarios: list[Row], today: Row | None) -> Figure:
    """Every scenario's profit against its CO2, or a sample's if there are too many to draw."""
    planned = [row for row in scenarios if row["profit_usd"] is not None]
    sample = random.Random(0).sample(planned, min(len(planned), MOST_DOTS))
    base = [row for row in planned if row["is_base"]]
    sailed = [today | {"name": "Today"}] if today else []
    groups = [
        ("Scenarios", sample, {"color": TEAL, "opacity": 0.5, "size": 7}),
        ("Base", base, {"color": NAVY, "size": 12, "symbol": "diamond"}),
        ("Today", sailed, {"color": RUST, "size": 11, "symbol": "square"}),
    ]
    traces = [
        {
            "mode": "markers",
            "name": name,
            "x": [round(row["co2_t"], 1) for row in rows],
            "y": [round(row["profit_usd"]) for row in rows],
            "hoverinfo": "text",
            "hovertext": [_about(row["name"], row) for row in rows],
            "marker": marker,
        }
        for name, rows, marker in groups
    ]
    return figure(traces, 320, showlegend=True, xaxis=_CO2 | {"tickformat": ",~f"}, yaxis=_PROFIT)


def line(xs: list[Any], ys: list[Any], points: list[Row], colour: str) -> dict[str, Any]:
    """The base is a diamond, and a point that was repriced is hollow."""
    size = 6 if len(points) <= _MOST_MARKERS else 0
    marker = {
        "symbol": ["diamond" if point["is_base"] else "circle" for point in points],
        "size": [11 if point["is_base"] else size for point in points],
        "color": ["white" if point["position"] is None else colour for point in points],
        "opacity": 1,
        "line": {"color": colour, "width": 1.5},
    }
    line = {"color": colour, "width": 2}
    return {"mode": "lines+markers", "x": xs, "y": ys, "line": line, "marker": marker, "hoverinfo": "text"}


def steady(points: list[Row], *measures: str) -> dict[str, Any]:
    """A scale that spans at least a hundredth of the values, so that a trifle does not look like a cliff."""
    known = [point[key] for point in points for key in measures if point[key] is not None] or [0]
    middle = (min(known) + max(known)) / 2
    half = max(0.62 * (max(known) - min(known)), 0.005 * abs(middle), 1)
    return {"range": [middle - half, middle + half], "nticks": 5, "zeroline": False}


def _about(name: str, point: Row) -> str:
    lines = [*name.split(", "), f"{number(point['profit_usd'])} USD, {number(point['co2_t'])} t CO2"]
    if point.get("ships"):
        lines.append(design_fleet(point))
    return "<br>".join(map(as_text, lines))


def _short(label: str, most: int) -> str:
    """A long list of ports as its first and a count, and any other long label cut."""
    first, *others = label.split("+")
    if len(label) > most and others:
        label = f"{first[: most - 4]} +{len(others)}"
    return as_text(label if len(label) <= most else f"{label[: most - 1]}…")
