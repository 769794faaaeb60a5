"""Paths for the flow program to start from.

From the shortest paths alone, a large program's prices swing widely, and each swing gives every lot another
path. So prices are first settled roughly and cheaply. Each lot spreads over its paths and the quay in
proportion to exp(gain / blur), legs that overflow get dearer, and the blur shrinks. These prices only pick
the first columns, and no result depends on their being right.
"""

from collections.abc import Callable

import numpy as np

from lsnd_core.model.constants import Floats
from lsnd_core.network.exact.cargo import KnownPaths
from lsnd_core.network.exact.paths import Paths

FEW_LOTS = 400  # Up to here the program is quicker without help.
_BLURS = np.geomspace(0.05, 0.0007, 13)  # as shares of a TEU's mean margin
_STEPS = 25  # for each blur
_STEP, _MOMENTUM = 0.7, 0.9
_SPARE_PATHS_A_LEG = 2


def first_paths(known: KnownPaths, capacity_teu: Floats, stop: Callable[[], bool]) -> Paths:
    """`known` has no paths yet, and is used up. `capacity_teu` is each leg's."""
    prices, legs = np.zeros(known.resources), known.legs
    known.add(known.better(prices)[1])
    if len(known.paths.lot) <= FEW_LOTS:
        return known.paths
    margin_usd = np.average(
        np.minimum(known.gain_usd, known.usual_usd[known.paths.lot]),
        weights=known.demand_teu[known.paths.lot],
    )
    for stage, blur_usd in enumerate(_BLURS * margin_usd):
        if stage:
            known.add(known.better(prices)[1])
        demand_teu, drift = known.demand_teu[known.paths.lot], np.zeros_like(prices)
        for _ in range(_STEPS):
            ahead = np.maximum(prices + _MOMENTUM * drift, 0.0)
            share = _shares(known, ahead, blur_usd)
            load = known.use(share * demand_teu)[:legs]
            ahead[:legs] += _STEP * blur_usd * (load - capacity_teu) / np.maximum(load, capacity_teu)
            drift = np.maximum(ahead, 0.0) - prices
            prices = prices + drift
        if stop():
            break
    # Each lot's main path, unless it all but stays on the quay, and the other paths that carry most.
    ranked = np.lexsort((-share, known.paths.lot))
    main = np.zeros(len(share), bool)
    main[ranked[np.unique(known.paths.lot[ranked], return_index=True)[1]]] = True
    kept = main & (share > 1e-3)
    spare = np.argsort(np.where(main, 0.0, -share * demand_teu), kind="stable")
    kept[spare[: _SPARE_PATHS_A_LEG * legs]] = True
    return known.paths.only(kept)


def _shares(known: KnownPaths, prices: Floats, blur_usd: float) -> Floats:
    lot, appeal = known.paths.lot, (known.gain_usd - known.charges(prices)) / blur_usd
    best = np.zeros(len(known.demand_teu))
    np.maximum.at(best, lot, appeal)
    weight = np.exp(np.maximum(appeal - best[lot], -30.0))
    shares: Floats = weight / (np.bincount(lot, weight, len(best)) + np.exp(-np.minimum(best, 30.0)))[lot]
    return shares
