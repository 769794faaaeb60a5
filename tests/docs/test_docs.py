"""The manual's examples run, and its references are in step with the code."""

import re
import shlex
import signal
from datetime import date
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import lsnd
from lsnd.schemas import reference
from lsnd.study.scenarios.study import prepare
from tests.commands import invoke
from tests.processes import ending, started, wait_until

ROOT = Path(__file__).parents[2]
# Searching for timetables is most of the work, and few of the manual's answers turn on promises.
NO_PROMISES = "--set demand.*.max_transit_days=none --set demand.*.late_usd_per_teu_day=0"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def test_the_tutorial(tmp_path, monkeypatch, prefect_server):
    monkeypatch.chdir(tmp_path)
    Path("outlook.yaml").write_text(*blocks("tutorial.md", "yaml"))
    Path("bunkers.csv").write_text(*blocks("tutorial.md", "csv"))
    lines = "".join(blocks("tutorial.md", "sh")).splitlines()
    shorter = {"solve": "--budget 4000"}
    shorter |= dict.fromkeys(["run", "refresh", "serve"], f"--budget 1000 {NO_PROMISES}")
    *commands, serve = (shlex.split(f"{line} {shorter.get(line.split()[1], '')}")[1:] for line in lines)
    for command in commands:
        invoke(*command)
    assert "Megamax 24000" in Path("board.html").read_text("utf-8")
    assert Path("outlook.xlsx").exists()
    assert [set(lsnd.show(label).legs["canals"].dropna()) for label in ("first", "cape")] == [{"suez"}, set()]

    with Path("bunkers.csv").open("a") as prices:
        print(f"{date.today()},900,1300", file=prices)
    with started(*serve) as process:
        wait_until(lambda: process.poll() is not None or len(lsnd.sql("FROM refreshes")) == 3)
        process.send_signal(signal.SIGINT)
        assert ending(process)[0] == 0
    assert lsnd.sql("FROM refreshes")["outcome"].tolist() == ["solved"] * 3


def test_the_python_and_sql_examples(capsys):
    exec(*blocks("files.md", "python"), {})
    exec(*blocks("commands.md", "python"), {})
    assert "transit_days" in capsys.readouterr().out
    assert (lsnd.sql(*blocks("warehouse.md", "sql"))["usd"] < 0).tolist() == [True, True]


def test_editing_a_leg_of_a_result(capsys):
    exec(*blocks("time.md", "python"), {})
    assert int(capsys.readouterr().out) < 0


def test_the_example_grid():
    (grid,) = blocks("grids.md", "yaml")
    assert len(prepare("transpacific", YAML(typ="safe").load(grid)).scenarios) == 1 + 3 + 15 + 20


def test_the_warehouse_reference_is_current():
    assert (ROOT / "docs" / "warehouse.md").read_text("utf-8") == reference.markdown()


def anchors(page):
    headings = re.findall("^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("data/*/README.md"))],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_links_lead_somewhere(page):
    def is_broken(path, anchor):
        target = page.parent / path if path else page
        return not target.exists() or (anchor and anchor not in anchors(target))

    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    assert [link for link in links if is_broken(*link)] == []
