import json
import shutil
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest

import lsnd
from tests.commands import invoke, invoke_json
from tests.docs.test_docs import blocks
from tests.feeds import ago, serving, socrata, usda_records, write_prices
from tests.prefect_server import artifacts, finished_tasks, latest_run, post, subflows


def test_a_feed_with_a_token_to_a_decision(case, prefect_server, home):
    with serving(socrata(usda_records(30), 20)) as (address, _):
        url = address.replace("//", "//me:hush@") + "/resource/abcd-1234.json?$$app_token=hush"
        command = "refresh", case, "--prices", url, "--budget", 300, "--vary", "fuel_factor=1,1.2"
        first, second = invoke_json(*command), invoke_json(*command)
        text = invoke(*command, "--open-sea-column", "ifo380").stdout
    assert (first["solved"], len(first["scenarios"]), first["prices"]["date"]) == (2, 2, str(ago(0)))
    assert first["decision"]["best_usd"] == first["scenarios"][0]["profit_usd"]
    assert first["columns"]["eca"] == "marine_gas_oil"
    assert second.keys() == first.keys()
    assert (second["outcome"], second["solved"], second["scenarios"]) == ("unchanged", 0, [])
    for words in "-20.0%", "as it is", "speed and cargo adapted", "still the best found":
        assert words in text
    assert "new waits" not in text

    def stored(what):
        return str(post(f"{what}/filter", sort="TIMESTAMP_DESC" if what == "logs" else "ID_DESC"))

    (last,) = lsnd.sql("SELECT prefect_run_id FROM refreshes ORDER BY refreshed_at DESC LIMIT 1").iloc[0]
    (decision,) = (one["data"] for one in artifacts(last) if one["type"] == "markdown")
    advice = decision.split("\n\n")[1].strip("*")
    assert "still the best found" in advice and advice in " ".join(text.split())
    assert "hush" not in text + str(first) + "".join(map(stored, ("flow_runs", "artifacts", "logs")))
    assert "hush" not in str(invoke_json("sql", "SELECT * FROM refreshes, prices"))


def test_prices_from_a_dataframe(case, prefect_server):
    prices = pd.DataFrame(
        {"VLSFO": [500, 510.5], "MGO": [700, 720]}, pd.DatetimeIndex([ago(1), ago(0)], name="date")
    )
    done = lsnd.refresh(case, prices=prices, budget=300)
    assert (done["outcome"], done["prices"]["date"]) == ("solved", str(ago(0)))
    assert (done["prices"]["open_sea_fuel_usd_per_t"], done["prices"]["eca_fuel_usd_per_t"]) == (510.5, 720)


def test_bad_prices_exit_2_and_a_dead_feed_1_once_it_has_been_tried_again(case, feed, home, prefect_server):
    def attempts():
        run = latest_run(parameters={"home": str(home)}, parent_task_run_id=None)
        return run["state_type"], finished_tasks(run["id"], "read prices")[-1]["run_count"]

    stale = invoke("refresh", case, "--prices", write_prices(feed, (99, 400, 600)), expect=2)
    assert "stale" in stale.stderr
    assert attempts() == ("FAILED", 1)
    with serving(lambda _: (503, "")) as (address, _):
        assert "503" in invoke_json("refresh", case, "--prices", address, expect=1)["error"]
    assert attempts() == ("FAILED", 3)


def test_a_refresh_can_be_audited_without_its_files(case, feed, prefect_server):
    write_prices(feed, (2, 400, 600, 50), (1, 500, 700, 60))
    command = "refresh", case, "--prices", feed, "--budget", 300
    runs = [invoke_json(*command, *more)["run_id"] for more in ([], ["--since", ago(5)])]
    shutil.rmtree(case)
    feed.unlink()
    invoke("verify")
    assert all(invoke_json("replay", run)["identical"] for run in runs)


def test_a_switch_reaches_the_webhook_of_the_documented_automation(case, feed, home, prefect_server):
    from prefect.automations import Automation

    class Webhook(BaseHTTPRequestHandler):
        def do_POST(self):
            told.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    told, automation = [], blocks("pipeline.md", "python")[1]
    with HTTPServer(("127.0.0.1", 0), Webhook) as webhook:
        exec(automation.replace("8099", str(webhook.server_port)), {})
        first = lsnd.refresh(case, prices=write_prices(feed, (2, 100, 150)), budget=300)
        second = lsnd.refresh(case, prices=write_prices(feed, (1, 390, 590)), budget=300)
        webhook.timeout = 60
        webhook.handle_request()
        Automation.read(name="Tell the planners of a switch").delete()  # Other tests share the server.
    assert [one["decision"]["advice"] for one in (first, second)] == ["first", "switch"]
    assert [(one["refresh_id"], one["gain_usd"]) for one in told] == [
        (second["refresh_id"], pytest.approx(second["decision"]["gain_usd"]))
    ]
    refresh = latest_run(parameters={"home": str(home)}, parent_task_run_id=None)
    ingest, grid = subflows(refresh["id"])
    run = lsnd.show(second["run_id"]).info
    assert (ingest["parameters"]["case"], grid["parameters"]["case"]) == (case, run["case_hash"])
    assert (run["command"], run["prefect_run_id"]) == ("refresh", grid["id"])
    steps = {task["name"] for task in finished_tasks(refresh["id"], "report")}
    assert steps >= {"read prices", "price the case", "store case", "decide", "publish decision"}
