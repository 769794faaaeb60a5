"""Data that is legal but probably not meant. Frames are as parsed, indexed by row, and free of errors."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lsnd.errors import Finding
from lsnd.inputs.case.checks.coasts import far_from_the_coast
from lsnd.inputs.case.checks.legs import leg_suspicions
from lsnd.inputs.case.keys import Files, Frames, pairs_of
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.parameters import USUAL_VALUES
from lsnd_core.model.constants import Floats

# A slip of a thousand lands this far from the median even if the true value was 5 times to the other side.
FAR_OFF = 200
GAP = 3  # Large values that rise by smaller steps than this are a long tail, as demand has, and no slip.
_CHECK_UNIT = "Check its unit and its decimal mark"


def implausible_values(frames: Frames, files: Files) -> Iterator[Finding]:
    if "distances" in frames:
        yield from leg_suspicions(frames, files)
    yield from far_from_the_coast(frames["ports"], files["ports"])
    yield from _negative_fees(frames["ports"], files["ports"])
    for name in ("ports", "vessels", "distances", "demand", "rates"):
        if name in frames:
            yield from _outliers(name, frames, files[name])
    if "vessels" in frames:
        yield from _costs_of_no_ship(frames["vessels"], files["vessels"])
    if "services" in frames and "vessels" in frames:
        yield from _impossible_speeds(frames["services"], frames["vessels"], files["services"])
    if "parameters" in frames:
        yield from _odd_parameters(frames["parameters"], files["parameters"])
    if "demand" in frames and not (frames["demand"]["value"] > 0).any():
        yield Finding(
            "there is no demand, so every service loses money", "Fill in the table", files["demand"]
        )


def _negative_fees(ports: pd.DataFrame, file: str) -> Iterator[Finding]:
    for column in ("call_fee_usd", "call_fee_usd_per_teu"):
        paying = ports[ports[column] < 0]
        if len(paying):
            codes = ", ".join(paying["port"][:10]) + ", …" * (len(paying) > 10)
            cause = f"the fee is negative at {codes}, and is used as it stands"
            yield Finding(cause, "Correct it, unless it is a rebate", file, int(paying.index[0]), column)


def _costs_of_no_ship(vessels: pd.DataFrame, file: str) -> Iterator[Finding]:
    for column in ("owned_usd_per_day", "idle_usd_per_day"):
        unowned = vessels[vessels["owned"].isna() & (vessels[column].fillna(0) != 0)]
        for row, name in unowned[["vessel_class"]].itertuples():
            cause = f"it applies only to owned ships, and {name} has none"
            yield Finding(cause, "Give their number under owned, or clear the cell", file, row, column)


def _outliers(name: str, frames: Frames, file: str) -> Iterator[Finding]:
    frame = frames[name]
    for column in CASE_TABLES[name].columns:
        if column.kind != "number" or column.unit == "degrees":
            continue
        values = frame[column.name].to_numpy()
        if (values > 0).sum() < 3:
            continue
        median = float(np.median(values[values > 0]))
        signed = column.breach(-1) is None  # A fee that may be negative may also be next to nothing.
        small = (values > 0) & (values <= median / FAR_OFF) & (not signed)
        if name in ("distances", "rates") and small.any():
            # Next-door ports are rightly a few miles and dollars apart, and then they are so both ways.
            near = set(pairs_of(frame[(values > 0) & (values <= 10 * median / FAR_OFF)]))
            small &= [(b, a) not in near for a, b in pairs_of(frame)]
        if (name, column.name) == ("distances", "value") and small.any():
            placed = set(frames["ports"].dropna(subset=["latitude", "longitude"])["port"])
            small &= [not placed.issuperset(pair) for pair in pairs_of(frame)]  # Great circles judge these.
        for at in np.flatnonzero(small | (values >= _least_outlier(values, median))).tolist():
            label = frame["label"].iloc[at] if column.name == "value" else column.name
            cause = f"{_times_off(values[at], median)} its neighbours' median of {median:,g}"
            yield Finding(cause, _CHECK_UNIT, file, int(frame.index[at]), label)


def _least_outlier(values: Floats, median: float) -> float:
    rising = np.sort(values[values > 0])
    apart = rising[1:][(rising[1:] >= FAR_OFF * median) & (rising[1:] >= GAP * rising[:-1])]
    return float(apart.min(initial=np.inf))


def _odd_parameters(parameters: pd.DataFrame, file: str) -> Iterator[Finding]:
    for row, name, value in parameters[["name", "value"]].itertuples(name=None):
        usual = USUAL_VALUES.get(name)
        if usual and value > 0 and not usual / FAR_OFF < value < usual * FAR_OFF:
            cause = f"for {name}, {_times_off(value, usual)} a usual {usual:g}"
            yield Finding(cause, _CHECK_UNIT, file, row, "value")


def _impossible_speeds(services: pd.DataFrame, vessels: pd.DataFrame, file: str) -> Iterator[Finding]:
    remedy = "Correct it, or leave it blank to have it chosen"
    given = services[["vessel_class", "speed_eca_kn", "speed_open_kn"]]
    for row, name, eca, open_sea in given.itertuples(name=None):
        classes = vessels if pd.isna(name) else vessels[vessels["vessel_class"] == name]
        least, most = classes["min_speed_kn"].min(), classes["max_speed_kn"].max()
        for column, speed in (("speed_eca_kn", eca), ("speed_open_kn", open_sea)):
            if speed < least or speed > most:
                cause = f"{speed:g} kn is outside the ships' {least:g} to {most:g} kn"
                yield Finding(cause, remedy, file, row, column)
        if eca > open_sea:
            cause = f"{eca:g} kn is above the open-sea speed, {open_sea:g} kn, which the model rules out"
            yield Finding(cause, remedy, file, row, "speed_eca_kn")


def _times_off(value: float, usual: float) -> str:
    times = max(value / usual, usual / value)
    return f"{value:,.10g} is {times:,.0f} times {'above' if value > usual else 'below'}"
