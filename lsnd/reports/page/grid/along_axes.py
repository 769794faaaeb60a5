"""How the best plan changes along each axis of a grid."""

from typing import Any

from lsnd.reports.measures import Row
from lsnd.reports.page.charts import NAVY, RUST, TEAL, Figure, figure
from lsnd.reports.page.grid.charts import across, line, steady
from lsnd.reports.wording.text import number
from lsnd.schemas.axes import AXES
from lsnd.study.results.run import Run
from lsnd.study.results.speeds import SAILED_COMPARISON

_MEASURES = ("speed_eca_kn", "speed_open_kn", "teu", "unserved_teu", "transshipped_teu")
_CHARTS = {  # each line's measure, name, colour and decimals
    "Ships and services": (("ships", "Ships", NAVY, 0), ("services", "Services", TEAL, 0)),
    "Mean speed, knots": (("speed_open_kn", "Open sea", NAVY, 1), ("speed_eca_kn", "In ECAs", RUST, 1)),
    "Cargo, TEU a week": (("teu", "Carried", TEAL, 0),),
}


def along_axes(run: Run, curves: dict[str, list[Row]]) -> dict[str, dict[str, Any]]:
    """For each axis, its `points` and `charts`, which two points do not need.

    A point that was only repriced has no speeds or cargo.
    """
    positions = [p["position"] for points in curves.values() for p in points if p["position"] is not None]
    rows = run.warehouse.rows(
        f"""SELECT position, {", ".join(_MEASURES)} FROM {SAILED_COMPARISON}
            WHERE list_contains($positions, position)""",
        {"run": run.run_id, "positions": positions},
    )
    solved, unknown = {row["position"]: row for row in rows}, dict.fromkeys(_MEASURES)
    return {
        axis: {
            "points": points,
            "charts": {title: _chart(axis, points, title) for title in _CHARTS if points[2:]},
        }
        for axis, curve in curves.items()
        for points in [[point | solved.get(point["position"], unknown) for point in curve]]
    }


def _chart(axis: str, points: list[Row], title: str) -> Figure:
    xs, xaxis = across(axis, points)
    traces = [
        line(xs, [point[measure] for point in points], points, colour)
        | {
            "name": name,
            "connectgaps": True,
            "hovertext": [f"{name}: {number(point[measure], decimals)}" for point in points],
        }
        | ({"mode": "markers"} if AXES[axis].kind == "text" else {})
        for measure, name, colour, decimals in _CHARTS[title]
        if any(point[measure] is not None for point in points)
    ]
    yaxis = steady(points, *(measure for measure, *_ in _CHARTS[title])) | {"tickformat": ",~f"}
    if _CHARTS[title][0][0] == "ships":
        yaxis["range"] = [0, 1.15 * max(5, *(point["ships"] or 0 for point in points))]
    return figure(traces, 200, xaxis=xaxis, yaxis=yaxis, showlegend=len(traces) > 1)
