"""Each command of docs/questions.md runs, and prints the words that its answer has in bold."""

import re
import shlex
from pathlib import Path

from tests.commands import invoke
from tests.docs.test_docs import NO_PROMISES, ROOT, blocks

PAGE = (ROOT / "docs" / "questions.md").read_text("utf-8")
QUESTIONS = re.findall(r"### ([^\n]+)\n\n```sh\nlsnd ([^\n]+)\n```\n\n(.*?)(?:\n\n|\Z)", PAGE, re.DOTALL)
assert len(QUESTIONS) == PAGE.count("\n### ")

SHORTER = dict.fromkeys(["solve", "run", "refresh"], "--budget 10") | {"suggest": "--top 1"}


def test_the_questions(tmp_path, monkeypatch, prefect_server):
    monkeypatch.chdir(tmp_path)
    Path("bunkers.csv").write_text(*blocks("tutorial.md", "csv"))
    for question, command, answer in QUESTIONS:
        (words,) = re.findall(r"\*\*(.+?)\*\*", answer)
        arguments = shlex.split(f"{command} {NO_PROMISES} {SHORTER.get(command.split()[0], '')}")
        printed = invoke(*arguments, expect=int(words == "infeasible")).stdout
        assert words in " ".join(printed.split()), question
