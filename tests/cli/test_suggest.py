"""lsnd suggest, on three ports of which today's service calls at two."""

import pytest

import lsnd
from tests.commands import invoke, invoke_json
from tests.inputs.helpers import write

HEADER = "service,rotation,vessel_class,ships,speed_open_kn\n"


@pytest.fixture
def case(tmp_path):
    return write(tmp_path / "case", services=HEADER + "TP1,CNSHA USSEA,Small,5,\n")


def test_each_figure_is_what_evaluate_gives(case):
    frame, today = lsnd.suggest(case, top=2), lsnd.evaluate(case, case / "services.csv").result()
    best = frame.iloc[0]
    changed = lsnd.evaluate(case, best, free=["speeds"]).result()
    assert len(frame) == 2 and frame["gain_usd"].is_monotonic_decreasing
    assert best["change"] == "Call at KRPUS after CNSHA on service TP1, with the same 5 ships"
    assert frame.attrs["today"]["profit_usd"] == pytest.approx(today["profit_usd"])
    for column, key in (("gain_usd", "profit_usd"), ("co2_change_t", "co2_t"), ("teu_change", "teu")):
        assert best[column] == pytest.approx(changed[key] - today[key])
    before, after = (
        {(one["origin"], one["destination"]): one["transit_days"] for one in result["cargo"]}
        for result in (today, changed)
    )
    out, home = (after[lane] - before[lane] for lane in (("CNSHA", "USSEA"), ("USSEA", "CNSHA")))
    assert best["transit_change_days"] == pytest.approx((1860 * out + 997 * home) / (1860 + 997))
    assert max(out, home) < 0.1 and best["slowed_days"] == 0


def test_poor_speeds_are_shown_apart_from_the_changes(case):
    free = invoke_json("suggest", case)
    write(case, services=HEADER + "TP1,CNSHA USSEA,Small,5,22\n")
    hurried, text = invoke_json("suggest", case), " ".join(invoke("suggest", case).stdout.split())
    speeds_usd = free["today"]["profit_usd"] - hurried["today"]["profit_usd"]
    assert free["retimed"] is None and speeds_usd > 1000
    for one, other in zip(free["suggestions"], hurried["suggestions"], strict=True):
        assert other["gain_usd"] == pytest.approx(one["gain_usd"])
        assert other["gain_over_today_usd"] == pytest.approx(one["gain_usd"] + speeds_usd)
    assert f"timetables alone, with the same calls and ships, give {speeds_usd:+,.0f} USD" in text
    assert f"{free['suggestions'][0]['gain_usd']:+,.0f}" in text


def test_a_change_of_call_keeps_to_the_cape_and_is_listed_once():
    frame = lsnd.suggest("asia-europe", top=3, settings={"max_changes": 1})
    assert "suez" not in frame["services"][0][0]["passages"]
    assert frame["port"].fillna("").tolist() == ["FRLEH", "", "KRPUS"]
    assert frame["slowed_lane"][0] == "BEANR to SGSIN" and frame["slowed_days"][0] > 0.1


def test_a_service_keeps_its_name_when_a_closed_port_ends_another():
    frame = lsnd.suggest("feeder", top=30, settings={"closed_ports": "IEDUB"})
    calls = frame.set_index("service")["rotation"]
    assert all("SEGOT" in rotation or "NOOSL" in rotation for rotation in calls["Scandinavia"])
    assert set(frame["service"]) == {"Baltic", "Scandinavia"} and "IEDUB" not in set(frame["port"])


def test_a_frame_without_suggestions_has_the_same_columns(case):
    some = lsnd.suggest(case, top=1)
    write(case, services="service,rotation,vessel_class,ships,locked\nTP1,CNSHA USSEA,Small,5,yes\n")
    assert (none := lsnd.suggest(case)).empty and none.dtypes.equals(some.dtypes)


def test_what_cannot_be_answered_says_why(case):
    assert "cannot sail in this scenario" in invoke("suggest", case, "--set", "max_ships=1", expect=1).stderr
    (case / "services.csv").unlink()
    problems = invoke_json("suggest", case, "--top", 0, expect=2)["problems"]
    assert [one["file"] for one in problems] == ["case", "--top"]
    assert "no services table" in problems[0]["cause"]
