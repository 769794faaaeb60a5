"""solve, evaluate, show and sql, on a real warehouse."""

import json
import subprocess
import sys

import pandas as pd
import pytest

import lsnd
from tests import commands
from tests.commands import invoke, invoke_json

R = (
    "CNYTN HKHKG CNXIA CNNBO CNSHA SKBUS JPOSK JPTOK USVAN "
    "USSEA USTAC JPTOK JPOSK SKBUS CNQIN CNSHA CNXIA HKHKG"
)
TODAY = "CNYTN CNXIA CNNBO CNSHA SKBUS USSEA USVAN"
VIRGO = "COSCO SHIPPING VIRGO"


@pytest.mark.parametrize(
    ("row", "method", "fleet", "speeds", "teu", "profit"),
    [
        (f"{R},CSCL JUPITER,7", "lsnd", ("CSCL JUPITER", 7), (19.272, 21.160), 28_148, 23_371_930.53),
        (f"{R},CSCL JUPITER,", "lsnd", ("CSCL JUPITER", 11), (11.180, 11.581), 34_011, 31_224_566.45),
        (f"{R},,", "lsnd", (VIRGO, 12), (10.927, 11.997), 49_407, 41_479_368.06),
        (f"{R},,", "one-speed", (VIRGO, 12), (11.870, 11.870), 49_407, 41_475_410.47),
        (f"{R},,", "des-lsnd", (VIRGO, 9), (19, 19), 47_779, 40_202_562.54),
        (f"{TODAY},,", "lsnd", ("COSCO THAILAND", 8), (12.000, 12.027), 16_456, 15_082_669.94),
    ],
)
def test_evaluate_agrees_with_a_separate_implementation(tmp_path, row, method, fleet, speeds, teu, profit):
    (tmp_path / "plan.csv").write_text(f"service,rotation,vessel_class,ships\nmine,{row}\n")
    result = invoke_json("evaluate", "transpacific", tmp_path / "plan.csv", "--method", method)
    (service,) = result["services"]
    assert (service["vessel_class"], service["ships"]) == fleet
    assert (service["speed_eca_kn"], service["speed_open_kn"]) == pytest.approx(speeds, abs=0.0005)
    assert sum(lot["teu"] for lot in result["cargo"]) == pytest.approx(teu, abs=0.5)
    assert result["profit_usd"] == result["bound_usd"] == pytest.approx(profit, abs=0.01)
    assert ("ships" in service["chosen"]) == row.endswith(",")


def test_a_result_explains_itself_and_prices_the_same_as_a_plan(tmp_path):
    result = json.loads(commands.lsnd("solve", "transpacific", "--set", "fuel_factor=1.1", "--json").stdout)
    (service,) = result["services"]
    assert result["settings"] == {"fuel_factor": 1.1}
    assert (result["status"], result["bound_usd"], result["reused_from"]) == ("feasible", None, None)
    assert sum(result["lines"].values()) == pytest.approx(result["profit_usd"])
    co2 = sum(leg[f"{zone}_co2_t"] for leg in service["legs"] for zone in ("open", "eca", "aux"))
    assert co2 == pytest.approx(result["co2_t"])
    assert sum(lot["teu"] for lot in result["cargo"] + result["unserved"]) == pytest.approx(55_779)
    for lot in result["cargo"]:
        assert service["rotation"][lot["path"][0]["load_call"]] == lot["origin"]

    (tmp_path / "result.json").write_text(json.dumps(result))
    arguments = "evaluate", "transpacific", tmp_path / "result.json"
    assert invoke_json(*arguments, "--set", "fuel_factor=1.1")["profit_usd"] == pytest.approx(
        result["profit_usd"]
    )
    held, freed = (
        invoke_json(*arguments, "--set", "fuel_factor=3", *free) for free in ((), ("--free", "all"))
    )
    assert freed["services"][0]["ships"] > held["services"][0]["ships"] == service["ships"]


def test_an_impossible_plan_is_recorded_with_its_reason(tmp_path):
    (tmp_path / "plan.csv").write_text(f"rotation,vessel_class,ships\n{R},CSCL JUPITER,2\n")
    result = invoke_json("evaluate", "transpacific", tmp_path / "plan.csv", expect=1)
    assert (result["status"], result["profit_usd"]) == ("infeasible", None)
    assert "2 ships allow 336 h" in result["error"]


def test_the_methods_rank_as_their_freedom_does():
    names = ("two-speeds", "one-speed", "design-speed", "keep-rotation")
    results = [invoke_json("solve", "transpacific", "--method", name, "--budget", 50_000) for name in names]
    assert [result["method"] for result in results] == ["lsnd", "eca-lsnd", "des-lsnd", "mpnw-lro"]
    profits = [result["profit_usd"] for result in results]
    assert profits == sorted(set(profits), reverse=True)
    assert results[-1]["services"][0]["rotation"] == TODAY.split()


def test_prove_and_the_papers_algorithm_are_reached():
    proven = invoke_json("solve", "transpacific", "--prove", "--time-limit", 2)
    assert proven["bound_usd"] >= proven["profit_usd"]
    assert "Proven" in invoke("show").stdout
    theirs = invoke_json("solve", "transpacific", "--algorithm", "paper")
    assert theirs["today"]["profit_usd"] <= theirs["profit_usd"] <= proven["bound_usd"]


def test_a_solve_is_reused_only_for_the_same_question():
    def solve(*more):
        return invoke_json("solve", "transpacific", "--budget", 2000, *more)

    first = solve()
    assert solve()["reused_from"] == solve("--set", "fuel_factor=1")["reused_from"] == first["run_id"]
    assert [
        solve(*more)["reused_from"] for more in (["--fresh"], ["--seed", 1], ["--set", "buffer_h=1"])
    ] == [None] * 3
    assert lsnd.sql("SELECT count(*) FROM input_ports").iat[0, 0] == 12


def test_the_api_takes_and_gives_dataframes():
    tables = lsnd.check("transpacific").tables
    tables["demand"]["target_transit_days"] = 30.0
    tables["vessels"]["vessel_class"] = "[bold]'; DROP --" + tables["vessels"]["vessel_class"]
    run = lsnd.solve(tables, settings={"max_ships": 8}, budget=20_000)
    assert run.services["ships"].tolist() == [8]
    assert run.lines["usd"].sum() == pytest.approx(run.comparison["profit_usd"].item())
    assert run.cargo["late"].any()
    assert (run.cargo["late"] == (run.cargo["transit_days"] > 30)).all()
    assert run.legs["aboard_teu"].max() <= run.services["capacity_teu"].item() + 1e-6
    assert set(run.unserved["reason"]) <= {"port not called", "leg full", "does not pay"}
    shown = invoke("show", run.run_id[:6], "--all").stdout
    assert "8 × [bold]'; DROP --" in shown
    assert "take longer than their target" in shown
    priced = lsnd.evaluate(tables, pd.DataFrame({"rotation": [TODAY]}))
    assert priced.result()["profit_usd"] == pytest.approx(15_082_669.94)


def test_a_loss_is_called_a_loss():
    assert "No service earns money" in invoke("solve", "transpacific", "--set", "freight_factor=0").stdout


def test_bad_input_is_listed_at_once_and_stores_nothing(home):
    arguments = "--set", "fuel_factr=1", "--set", "max_ships=2.5", "--set", "eca_ports=USSEE", "--seed", -1
    message = commands.lsnd("solve", "transpacific", *arguments, expect=2).stderr
    for expected in ("4 problems", "Did you mean fuel_factor", "not a whole number", "USSEA", "seed"):
        assert expected in message
    assert invoke_json("runs") == []
    assert "no run 'latest'" in invoke("show", expect=2).stderr
    assert not home.exists()


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM runs",
        "SELECT 1; DROP TABLE runs",
        "COPY runs TO '{}'",
        "FROM read_text('{}')",
        "CREATE TABLE memory.copied AS PIVOT runs ON command",
        "COPY (PIVOT runs ON command) TO '{}'",
        "PIVOT runs ON command; DROP TABLE runs",
        "PIVOT (FROM read_text('{}')) ON content",
        "SELEC 1",
        "",
    ],
)
def test_sql_can_only_read_the_warehouse(tmp_path, query):
    lsnd.solve("transpacific", budget=10)
    (tmp_path / "mine.txt").write_text("mine")
    invoke("sql", query.format(tmp_path / "mine.txt"), expect=2)
    assert invoke_json("sql", "SELECT count(*) AS runs FROM runs") == [{"runs": 1}]
    assert (tmp_path / "mine.txt").read_text() == "mine"


def test_sql_pivots_and_keeps_columns_whose_names_repeat():
    lsnd.solve("transpacific", budget=10)
    pivot = "PIVOT (SELECT 'é;' AS mark, command FROM runs) ON command USING count(*); -- by command"
    assert invoke_json("sql", pivot) == [{"mark": "é;", "solve": 1}]
    assert lsnd.sql(pivot)["solve"].tolist() == [1]
    repeated = "SELECT 1 AS n, 2 AS n, 3 AS n_1, 4 AS n"
    assert invoke_json("sql", repeated) == [{"n": 1, "n_2": 2, "n_1": 3, "n_3": 4}]


def test_help_imports_nothing_heavy():
    script = "import sys, lsnd.cli; lsnd.cli.app(['--help'], standalone_mode=False); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "pandas", "numba", "duckdb", "prefect", "pandera", "rich"} & set(loaded.split())


def test_every_public_name_loads():
    assert all(callable(getattr(lsnd, name)) for name in lsnd.__all__)
