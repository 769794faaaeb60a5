"""How far the estimated distances are from LINERLIB's.

LINERLIB_DIR=... python -m benchmarks.distances

Ports stand where the gazetteer has them, as they do for a user who types their codes. Each of LINERLIB's
passages is compared with our shortest one through the same canals, and never through Kiel, which it lacks.
"""

import os
from pathlib import Path

import pandas as pd

from lsnd.sea.gazetteer import known_ports
from lsnd.sea.routes import Voyages


def compared(folder: Path) -> pd.DataFrame:
    names = ["origin", "destination", "nm", "draft", "panama", "suez"]
    legs = pd.read_csv(folder / "dist_dense.csv", sep="\t", header=0, names=names)
    places = {code: port.place for code, port in known_ports().items()}
    codes = set(legs["origin"])
    print(f"The gazetteer has {len(codes & places.keys())} of the {len(codes)} ports that have distances.")
    legs = legs[legs["origin"].isin(places) & legs["destination"].isin(places) & (legs["nm"] > 0)]
    legs = legs[legs["origin"] < legs["destination"]]
    ends = [(places[a], places[b]) for a, b in zip(legs["origin"], legs["destination"], strict=True)]
    voyages = Voyages(ends)
    estimates = [
        min(route.nm for route in voyages.routes(*leg) if set(route.canals) <= allowed)
        for leg, panama, suez in zip(ends, legs["panama"], legs["suez"], strict=True)
        for allowed in [{"panama" * panama, "suez" * suez}]
    ]
    return legs.assign(estimate=estimates, error=estimates / legs["nm"] - 1)


def main() -> None:
    legs = compared(Path(os.environ["LINERLIB_DIR"]))
    long = legs[legs["nm"] > 500]
    groups = {
        "all": legs,
        "up to 500 nm": legs[legs["nm"] <= 500],
        "over 500 nm": long,
        "500 to 2,000 nm": long[long["nm"] <= 2000],
        "through Suez": legs[legs["suez"] == 1],
        "through Panama": legs[legs["panama"] == 1],
    }
    print("| passages | count | median error | median, signed | within 10% |\n|---|---|---|---|---|")
    for name, some in groups.items():
        off = some["error"].abs()
        figures = f"{off.median():.1%} | {some['error'].median():+.1%} | {(off <= 0.1).mean():.1%}"
        print(f"| {name} | {len(some):,} | {figures} |")
    misses = long[long["error"].abs() > 0.1]
    print("\nPorts with the most misses of over 10%:")
    print(pd.concat([misses["origin"], misses["destination"]]).value_counts().head(12).to_string())
    print(long.loc[long["error"].abs().nlargest(25).index].round(2).to_string(index=False))


if __name__ == "__main__":
    main()
