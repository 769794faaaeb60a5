"""However a case is saved or typed, it gives the same tables."""

import numpy as np
import pandas as pd
import pytest

from lsnd.data import FOLDER
from lsnd.inputs.case.convert import to_case
from lsnd.inputs.case.read import read_case
from lsnd.schemas.case import CASE_TABLES
from lsnd_core.model.design import Design
from tests.inputs.helpers import CLEAN, assert_same, edited, write


def lines(change):
    return lambda text: "\n".join(change(line) for line in text.splitlines())


EVERY_FILE = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lines(
        lambda line: ",".join(f'"{c.replace(".", ",")}"' for c in line.split(","))
    ),
    "sep line": lambda text: "sep=;\r\n" + text.replace(",", ";"),
    "byte order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "decomposed accents": lambda text: text.replace("é", "e\u0301"),
    "carriage returns": lambda text: text.replace("\n", "\r"),
    "stray spaces": lambda text: text.replace(",", " ,\u00a0"),
    "loud headers": lambda text: (
        text.split("\n")[0].upper().replace("_", " ") + "\n" + text.split("\n", 1)[1]
    ),
    "title": lambda text: "Pacific, spring, 2027\nBy trade, port, and ship\n\n" + text.replace(",", ";"),
    "empty rows and columns": lines(lambda line: f",{line},,\n,,,\n"),
    "columns reversed": lines(lambda line: ",".join(reversed(line.split(",")))),
    "comment": lambda text: text + "# checked in May\n",
}


def test_an_extra_column_changes_nothing_and_is_named_in_every_file(tmp_path, clean):
    noted = lines(lambda line: f"{line},notes")
    case = read_case(write(tmp_path, **{name: noted(text) for name, text in CLEAN.items()}))
    assert_same(case.tables, clean)
    assert [(w.file, w.cause) for w in case.warnings] == [
        (f"{name}.csv", "the column 'notes' is not read") for name in CLEAN
    ]


@pytest.mark.parametrize("change", EVERY_FILE.values(), ids=EVERY_FILE)
def test_every_file_saved_another_way(tmp_path, clean, change):
    case = read_case(write(tmp_path, **{name: change(text) for name, text in CLEAN.items()}))
    assert_same(case.tables, clean)
    assert case.warnings == ()


ONE_FILE = {
    "long distances, one way": {
        "distances": "From,To,Distance\nussea,CNSHA,5105\nKRPUS,CN SHA,494\nKRPUS,USSEA,4626"
    },
    "upper triangle": {"distances": ",CNSHA,KRPUS,USSEA\nCNSHA,-,494,5105\nKRPUS,,–,4626\nUSSEA,,,x\n"},
    "lower triangle": {"distances": "from/to,CNSHA,KRPUS,USSEA\nCNSHA\nKRPUS,494\nUSSEA,5105,4626\n"},
    "ports in another order": {"distances": "origin,USSEA,CNSHA,KRPUS\nKRPUS,4626,494,\nCNSHA,5105,,494\n"},
    "thousands commas": {"distances": 'origin,KRPUS,USSEA\nCNSHA,494,"5,105"\nKRPUS,,"4,626"\n'},
    "thousands points": {"distances": "origin;KRPUS;USSEA\nCNSHA;494;5.105\nKRPUS;;4.626\n"},
    "matrix totals": {
        "demand": "origin,CNSHA,KRPUS,USSEA,Total\nCNSHA,,383,1860,2243\nKRPUS,-,,929,929\n"
        "USSEA,997,,,997\nTotal,997,383,2789,4169\n"
    },
    "currency": edited("rates", "1350", '"$1,350.00"'),
    "unit in the header": edited("ports", "eca_nm", "eca_nm (nm)"),
    "row of units": edited("ports", "eca_nm\n", "eca_nm\n,,[nm]\n"),
    "row of totals": {"vessels": CLEAN["vessels"] + "Total,24372,307.5,16.593,37,20,47.5,51575,3001,12\n"},
    "whole number with decimals": edited("vessels", ",12\n", ",12.0\n"),
    "blank optional parameter": {"parameters": CLEAN["parameters"] + "buffer_h,\n"},
    "a million empty rows": {"demand": CLEAN["demand"] + ",,,\n" * 1_000_000},
} | {
    rotation: edited("services", "CNSHA KRPUS USSEA", rotation)
    for rotation in (
        "CNSHA-KRPUS-USSEA",
        "cnsha – krpus – ussea",
        '"CNSHA, KRPUS, USSEA"',
        "CNSHA,KRPUS,USSEA",
        "CNSHA -> KRPUS => USSEA",
        "CN SHA→KR PUS→US SEA→CN SHA",
        "CNSHA KRPUS USSEA CNSHA",
    )
}


@pytest.mark.parametrize("change", ONE_FILE.values(), ids=ONE_FILE)
def test_one_table_typed_another_way(tmp_path, clean, change):
    assert_same(read_case(write(tmp_path, **change)).tables, clean)


def test_the_clean_files_give_their_own_values(clean):
    assert clean["demand"][["origin", "destination", "value"]].to_numpy().tolist() == [
        ["CNSHA", "KRPUS", 383],
        ["CNSHA", "USSEA", 1860],
        ["KRPUS", "USSEA", 929],
        ["USSEA", "CNSHA", 997],
    ]
    assert len(clean["distances"]) == 6
    assert "eca_distances" not in clean
    for name, frame in clean.items():
        CASE_TABLES[name].schema().validate(frame)


def test_file_names_in_any_case(tmp_path, clean):
    write(tmp_path)
    (tmp_path / "ports.csv").rename(tmp_path / " Ports .CSV")
    (tmp_path / "rates.csv").rename(tmp_path / "rates.csv.csv")
    (tmp_path / "._ports.csv").write_bytes(b"\0\5")
    assert_same(read_case(tmp_path).tables, clean)


def test_dataframes_as_pandas_reads_them(tmp_path, clean):
    frames = {name: pd.read_csv(write(tmp_path) / f"{name}.csv") for name in CLEAN}
    frames["distances"] = frames["distances"].set_index("origin").rename_axis(None)
    frames["demand"] = frames["demand"].set_index("origin")
    frames["rates"] = frames["rates"].sample(frac=1, random_state=1).set_index(["origin", "destination"])
    frames["services"] = pd.DataFrame({"service": ["today"], "rotation": [["CNSHA", "KRPUS", "USSEA"]]})
    assert_same(read_case(frames).tables, clean)


def test_reading_again_changes_nothing():
    case = read_case("transpacific")
    assert_same(read_case(case.tables).tables, case.tables)
    again = read_case(case)
    assert (again.name, again.warnings) == ("transpacific", case.warnings)


def test_a_path_wins_over_a_bundled_name(tmp_path, monkeypatch, clean):
    write(tmp_path / "transpacific")
    monkeypatch.chdir(tmp_path)
    assert_same(read_case("transpacific").tables, clean)
    assert len(read_case(FOLDER / "transpacific").tables["ports"]) == 12


@pytest.mark.parametrize(
    "codes", [("NA", "NAN", "NULL"), ("1", "02", "3"), ("A-B", "A", "B"), ("上海", "TO", "é")]
)
def test_odd_port_codes_are_ports(tmp_path, codes):
    files = dict(CLEAN)
    for old, new in zip(("CNSHA", "KRPUS", "USSEA"), codes, strict=True):
        files = {name: text.replace(old, new) for name, text in files.items()}
    tables = read_case(write(tmp_path, **files)).tables
    assert tuple(tables["ports"]["port"]) == codes
    assert tables["services"]["rotation"][0] == " ".join(codes)
    assert tables["demand"].set_index(["origin", "destination"])["value"][codes[0], codes[2]] == 1860


def test_chinese_names_as_chinese_excel_saves_them(tmp_path):
    ports = "port,name,eca_nm\nCNSHA,上海,1\nKRPUS,釜山,0\nUSSEA,西雅图,3\n".encode("gbk")
    assert list(read_case(write(tmp_path, ports=ports)).tables["ports"]["name"]) == ["上海", "釜山", "西雅图"]


def test_to_case_sorts_everything_and_remembers_the_ports_order(tmp_path):
    folder = write(
        tmp_path,
        ports="port,eca_nm,must_call\nUSSEA,334.3,yes\nCNSHA,58.5,\nKRPUS,0,no\n",
        eca_distances="origin,destination,value\nUSSEA,CNSHA,400\n",
        services="service,rotation,vessel_class,ships\ntoday,USSEA CNSHA,big,6\n",
        **edited("distances", "KRPUS,494", "KRPUS,500"),
    )
    case = to_case(read_case(folder).tables)
    assert (case.ports, case.table_order, case.must_call) == (("CNSHA", "KRPUS", "USSEA"), (2, 0, 1), {2})
    assert case.port_eca_nm.tolist() == [58.5, 0, 334.3]
    assert case.distance_nm.tolist() == [[0, 494, 5105], [500, 0, 4626], [5105, 4626, 0]]
    assert np.nan_to_num(case.listed_eca_nm, nan=-1).tolist() == [[-1, -1, 400], [-1, -1, -1], [400, -1, -1]]
    assert np.array(case.lots[:4]).T.tolist() == [
        [0, 1, 383, 135],
        [0, 2, 1860, 1350],
        [1, 2, 929, 1173],
        [2, 0, 997, 700],
    ]
    assert [(vessel.name, vessel.available) for vessel in case.vessels] == [("Small", None), ("Big", 12)]
    assert case.today == (Design((2, 0), vessel=1, ships=6),)
