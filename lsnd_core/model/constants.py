"""Constants and array types. Kernels import only this of the model, so a new rule does not recompile them."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

HOURS_PER_WEEK = 168.0
TIE_USD = 1.0  # Plans this close in profit are equally good.

# Rounding that a rule forgives.
SLACK_TEU = 1e-4
SLACK_H = 1e-5
SLACK_KN = 1e-7

# The compiled searches lay their memory out for this many.
MAX_PORTS = 120  # in the search for one service; a larger case goes to the network search
MAX_NETWORK_PORTS = 400
MAX_NETWORK_LOTS = 60_000
MAX_NETWORK_CLASSES = 64
MAX_SERVICES = 250
MAX_NETWORK_CALLS = 3_000
