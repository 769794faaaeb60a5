"""A three-port case as text, and the means to vary it."""

import pandas as pd
import pytest

from lsnd.errors import InputError
from lsnd.inputs.case.read import read_case, read_tables, validate_table

VESSEL_HEADER = (
    "vessel_class,capacity_teu,main_fuel_t_per_day,aux_fuel_t_per_day,design_speed_kn,"
    "min_speed_kn,max_speed_kn,charter_usd_per_day,call_fee_usd,available\n"
)
CLEAN = {
    "ports": "port,name,eca_nm\nCNSHA,Shanghai,58.5\nKRPUS,Busan,0\nUSSEA,Séattle,334.3\n",
    "vessels": VESSEL_HEADER
    + "Small,4253,139.5,6.33,18,11,25,9000,3001,\nBig,20119,168,10.263,19,9,22.5,42575,0,12\n",
    "distances": "origin,CNSHA,KRPUS,USSEA\nCNSHA,0,494,5105\nKRPUS,494,0,4626\nUSSEA,5105,4626,0\n",
    "demand": "origin,CNSHA,KRPUS,USSEA\nCNSHA,0,383,1860\nKRPUS,0,0,929\nUSSEA,997,0,0\n",
    "rates": "origin,destination,value\n"
    "CNSHA,KRPUS,135\nCNSHA,USSEA,1350\nKRPUS,USSEA,1173\nUSSEA,CNSHA,700\n",
    "parameters": "name,value\n"
    "open_sea_fuel_usd_per_t,426.5\neca_fuel_usd_per_t,628\nco2_t_per_t_fuel,3.114\n",
    "services": "service,rotation\ntoday,CNSHA KRPUS USSEA\n",
}


def write(folder, **changes):
    """The case with some tables replaced by text or bytes, or left out for None."""
    folder.mkdir(exist_ok=True)
    for name, content in (CLEAN | changes).items():
        if content is not None:
            (folder / f"{name}.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def edited(table, old, new):
    assert old in CLEAN[table]
    return {table: CLEAN[table].replace(old, new)}


def problems(source):
    with pytest.raises(InputError) as caught:
        read_case(source)
    return caught.value.problems


def assert_same(tables, expected):
    assert list(tables) == list(expected)
    for name, frame in expected.items():
        pd.testing.assert_frame_equal(tables[name], frame, check_exact=True, obj=name)


def checked(folder, table, content, **others):
    """One table of the case, with its findings. It is much quicker than reading the whole."""
    return validate_table(read_tables(write(folder, **{table: content}, **others)), table)
