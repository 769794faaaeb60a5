"""The shuttle under every rule. At 12.5 kn it burns 78.125 t of HFO each way, of which half counts."""

import pandas as pd

from tests.timed import SHUTTLE, shuttle_case

AT_12_5_KN = SHUTTLE | {"speed_eca_kn": 12.5, "speed_open_kn": 12.5}
BURNT_T = 156.25
OWED_T = BURNT_T / 2 * (3.114 + 28 * 0.00005 + 265 * 0.00018)


def regulated_case(**parameters):
    case = shuttle_case(**{"ets_usd_per_t": 80, "fueleu": "yes", "usd_per_eur": 1.25} | parameters)
    return case | {
        "ports": case["ports"].assign(ets=["eea", "outside"]),
        "vessels": case["vessels"].assign(open_sea_fuel="HFO", eca_fuel="MGO", dwt=3000),
        "fuels": pd.DataFrame({"fuel": ["HFO", "MGO"], "usd_per_t": [450, 700]}),
        "demand": case["demand"][["origin", "destination", "lot", "value"]],
    }
