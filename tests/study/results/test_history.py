from datetime import timedelta

import pytest

from lsnd import show
from lsnd.api.audit import verify
from lsnd.api.history import runs
from tests.commands import invoke, invoke_json


def labels(*arguments):
    return [run["label"] for run in invoke_json("runs", *arguments)]


def test_filters(stocked):
    info = show("second").info
    day = info["started_at"].date()
    assert labels("--status", "Completed", "--case", info["case_name"].upper()) == ["second", "first"]
    assert labels("--label", "first") == ["first"]
    assert labels("--status", "failed") == labels("--case", "'; DROP TABLE runs") == []
    assert "second" in labels("--since", day, "--until", day)
    assert labels("--since", info["started_at"]) == ["second"]
    assert runs(since=day + timedelta(1)).empty
    assert runs(until=day - timedelta(2)).empty
    assert "No run passes" in invoke("runs", "--label", "third").stdout


def test_bad_filters_are_reported_together():
    printed = invoke(
        "runs", "--status", "complete", "--since", "01/02/2026", "--until", "soon", expect=2
    ).stderr
    assert all(words in printed for words in ("Did you mean completed", "day or month first", "not a date"))


def test_labels_and_notes_are_appended_and_stay_text(stocked):
    run_id, head = show("first").run_id, verify().head
    invoke("annotate", run_id[:6], "--label", "[bold]board", "--note", "approved\x1b[2J")
    assert show("[bold]board").run_id == run_id
    assert "[bold]board  approved\\x1b[2J" in invoke("runs").stdout
    cleared = invoke_json("annotate", "[bold]board", "--label", "")
    assert cleared == {"run_id": run_id, "label": None, "note": "approved\x1b[2J"}
    assert verify(head=head).ok


@pytest.mark.parametrize("arguments", [["first"], ["first", "--label", "latest"], ["third", "--note", "x"]])
def test_a_bad_annotation_is_refused(stocked, arguments):
    invoke("annotate", *arguments, expect=2)


def test_a_label_cannot_take_the_place_of_latest():
    assert "another label" in invoke("solve", "transpacific", "--label", "latest", expect=2).stderr


def test_a_limit_keeps_the_newest_that_pass(stocked):
    assert [run["label"] for run in invoke_json("runs", "--limit", 1)] == ["second"]
    assert [run["label"] for run in invoke_json("runs", "--limit", 1, "--label", "first")] == ["first"]
    assert "1 or more" in invoke("runs", "--limit", 0, expect=2).stderr
