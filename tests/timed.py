"""A shuttle whose transit times can be worked by hand: a call takes a day, whatever its cargo."""

import pandas as pd

SHUTTLE = {"rotation": ["AAAAA", "BBBBB"], "vessel_class": "Box", "ships": 3}


def shuttle_case(**parameters):
    """2,400 miles each way, so 10 days at 10 kn and 5 days at 20. Today's ships sail 12.5 kn: 8 days."""
    lots = pd.DataFrame(
        {
            "origin": ["AAAAA", "AAAAA", "BBBBB"],
            "destination": ["BBBBB", "BBBBB", "AAAAA"],
            "lot": ["express", "standard", None],
        }
    )
    vessel = {"vessel_class": "Box", "capacity_teu": 1000, "charter_usd_per_day": 5000, "call_fee_usd": 0}
    vessel |= {"main_fuel_t_per_day": 40, "aux_fuel_t_per_day": 0}
    vessel |= {"design_speed_kn": 20, "min_speed_kn": 8, "max_speed_kn": 20}
    parameters = {"open_sea_fuel_usd_per_t": 500, "eca_fuel_usd_per_t": 700, "call_h": 24} | parameters
    today = SHUTTLE | {"service": "S", "rotation": "AAAAA BBBBB", "speed_eca_kn": 12.5, "speed_open_kn": 12.5}
    return {
        "ports": pd.DataFrame({"port": ["AAAAA", "BBBBB"], "eca_nm": 0}),
        "vessels": pd.DataFrame([vessel]),
        "distances": pd.DataFrame([{"origin": "AAAAA", "destination": "BBBBB", "value": 2400}]),
        "demand": lots.assign(
            value=[100, 300, 200],
            max_transit_days=[6, None, 9],
            target_transit_days=[None, 4, None],
            late_usd_per_teu_day=[None, 10, None],
        ),
        "rates": lots.assign(value=[2000, 1000, 500]),
        "parameters": pd.DataFrame(parameters.items(), columns=["name", "value"]),
        "services": pd.DataFrame([today]),
    }


def timetable(out_kn=20, back_kn=10, start_h=30):
    """At these speeds a round trip has 96 hours to spare. At least 12 are waited before BBBBB."""
    legs = [
        {"speed_eca_kn": kn, "speed_open_kn": kn, "waiting_h": hours}
        for kn, hours in ((out_kn, 12), (back_kn, 0))
    ]
    return {"services": [SHUTTLE | {"start_h": start_h, "legs": legs}]}
