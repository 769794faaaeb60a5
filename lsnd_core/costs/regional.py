"""Charges that fall on a share of a leg's fuel, by where the leg begins and ends, compiled for the search.

Shares are counted in halves. Stretches whose prices differ by a factor f are cheapest at speeds that differ
by f^(−1/3). They then cost as one stretch whose factor is the cube of the mean of f^(1/3), its "root".
"""

from typing import Annotated, NamedTuple

from lsnd_core.compiled.jit import Flags, Indices, as_int, kernel
from lsnd_core.costs.kernels import Fleet, Sailing, Voyage, plan_voyage
from lsnd_core.model.constants import MAX_NETWORK_CLASSES, MAX_NETWORK_PORTS, Floats

OPEN_SEA, ECA = range(2)
_SKIPPED = 2


class Charges:
    """By class, and where there is a last index of 2, by zone."""

    apply: bool
    scope: Annotated[Flags, MAX_NETWORK_PORTS]  # 0 outside the region, 1 inside it, 2 for a skipped port
    root: Annotated[Floats, MAX_NETWORK_CLASSES, 3, 2]  # by halves
    usd_per_h: Annotated[Floats, MAX_NETWORK_CLASSES]  # on every hour, at a whole share
    idle_usd_per_h: Annotated[Floats, MAX_NETWORK_CLASSES]
    most_co2_t_per_nm: Annotated[Floats, MAX_NETWORK_CLASSES]  # on a service; 0 without a limit
    co2_t_per_nm_kn2: Annotated[Floats, MAX_NETWORK_CLASSES, 2]
    co2_t_per_h: Annotated[Floats, MAX_NETWORK_CLASSES]
    idle_co2_t_per_h: Annotated[Floats, MAX_NETWORK_CLASSES]
    counts_co2: bool
    cap_t: float  # This and the next two are a SoftCap, or all 0.
    weight_usd_per_t: float
    fine_usd_per_t: float


class Roots(NamedTuple):
    open_sea: float
    eca: float


@kernel
def leg_halves(charges: Charges, ports: Indices, first: int, end: int, call: int) -> int:
    """For the leg after a call of the rotation ports[first:end]: its voyage's ends that are in the region."""
    halves, calls = 0, end - first
    for direction in (-1, 1):
        for step in range(calls):
            scope = as_int(
                charges.scope[ports[first + (call - first + (direction > 0) + direction * step) % calls]]
            )
            if scope != _SKIPPED:
                halves += scope
                break
    return halves


@kernel
def call_halves(charges: Charges, port: int, onward_halves: int) -> int:
    """A skipped port is part of a voyage."""
    return onward_halves if charges.scope[port] == _SKIPPED else 2 * as_int(charges.scope[port])


@kernel
def charged_voyage(fleet: Fleet, open_nm: float, eca_nm: float, roots: Roots) -> Voyage:
    voyage = plan_voyage(fleet, open_nm, eca_nm)
    if roots.open_sea == roots.eca == 1:
        return voyage
    open_root = roots.open_sea if open_nm else roots.eca
    eca_root = open_root if fleet.one_speed else roots.eca
    return Voyage(open_nm, eca_nm, voyage.open_kn_per_pace / open_root, voyage.eca_kn_per_pace / eca_root)


@kernel
def charged_usd(fleet: Fleet, voyage: Voyage, sailing: Sailing, roots: Roots) -> float:
    """The main engine's bill."""
    open_usd = fleet.open_sea.usd_per_nm_kn2 * roots.open_sea**3 * voyage.open_nm * sailing.open_kn**2
    return open_usd + fleet.eca.usd_per_nm_kn2 * roots.eca**3 * voyage.eca_nm * sailing.eca_kn**2


@kernel
def co2_t(charges: Charges, vessel: int, voyage: Voyage, sailing: Sailing, hours: float) -> float:
    """What the class emits in these hours."""
    tonnes = charges.co2_t_per_nm_kn2[vessel, OPEN_SEA] * voyage.open_nm * sailing.open_kn**2
    tonnes += charges.co2_t_per_nm_kn2[vessel, ECA] * voyage.eca_nm * sailing.eca_kn**2
    tonnes += charges.co2_t_per_h[vessel] * hours + charges.idle_co2_t_per_h[vessel] * (hours - sailing.hours)
    return float(tonnes)


@kernel
def excess_co2_t(charges: Charges, vessel: int, nm: float, tonnes: float) -> float:
    """Over what the class's rating allows on these miles."""
    most_t = charges.most_co2_t_per_nm[vessel] * nm
    return max(tonnes - most_t, 0.0) if most_t else 0.0
