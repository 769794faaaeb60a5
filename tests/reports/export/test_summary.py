import openpyxl
import pandas as pd
import pytest

from lsnd.api.exporting import export
from tests.reports.networks import transfers


def test_the_workbook_has_the_fleet_and_the_hubs(network_run, tmp_path):
    (path,), result = export(network_run, tmp_path / "plan.xlsx").files, network_run.result()
    sheets = pd.read_excel(path, ["fleet", "ship_values", "ports"])
    fleet = sheets["fleet"].merge(sheets["ship_values"])
    assert fleet.drop(columns=["scenario", "services"]).to_dict("records") == sorted(
        result["fleet"], key=lambda one: one["vessel_class"]
    )
    hubs = sheets["ports"].query("transshipped_teu > 0").set_index("port").transshipped_teu
    assert hubs.to_dict() == pytest.approx(transfers(result))
    summary = {row[0]: row[1] for row in openpyxl.load_workbook(path)["summary"].values if row[1:]}
    assert summary["Service 1"].endswith("locked\nNLRTM IEDUB")
    assert summary["Transshipment"] == pytest.approx(result["lines"]["transshipment"])
