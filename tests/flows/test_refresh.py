import shutil

import httpx

from tests.commands import invoke, invoke_json
from tests.feeds import ago, serving, socrata, usda_records, write_prices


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
    assert all(words in text for words in ("-20.0%", "as it is", "speed and cargo adapted", "switching cost"))

    def stored(what):
        return httpx.post(f"{prefect_server}/{what}/filter", json={}, trust_env=False).text

    assert text.splitlines()[-3] in stored("artifacts")
    assert "hush" not in text + str(first) + "".join(map(stored, ("flow_runs", "artifacts", "logs")))
    assert "hush" not in str(invoke_json("sql", "SELECT * FROM refreshes, prices"))


def test_bad_prices_exit_2_and_a_dead_feed_1(case, feed, prefect_server):
    stale = invoke("refresh", case, "--prices", write_prices(feed, (99, 400, 600)), expect=2)
    assert "stale" in stale.stderr
    with serving(lambda _: (503, "")) as (address, _):
        assert "503" in invoke_json("refresh", case, "--prices", address, expect=1)["error"]


def test_a_refresh_can_be_audited_without_its_files(case, feed, prefect_server):
    write_prices(feed, (2, 400, 600, 50), (1, 500, 700, 60))
    command = "refresh", case, "--prices", feed, "--budget", 300
    runs = [invoke_json(*command, *more)["run_id"] for more in ([], ["--since", ago(5)])]
    shutil.rmtree(case)
    feed.unlink()
    invoke("verify")
    assert all(invoke_json("replay", run)["identical"] for run in runs)
