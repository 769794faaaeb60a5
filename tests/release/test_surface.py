"""A program written against a release keeps working: lsnd may add to its surface, and do nothing else."""

import re

import pytest
from ruamel.yaml import YAML

from tests.release import surface
from tests.release.surface import ANY_DEFAULT, FIXTURES

RELEASES = [YAML(typ="safe").load(FIXTURES / f"surface-{release}.yaml") for release in (1, 2)]


def parsed(words):
    """By name, each word's position and default, or None."""
    matches = (re.fullmatch(r"(?:(\d+):)?([^=]+)(?:=(.*))?", word) for word in words)
    return {match[2]: (match[1], match[3]) for match in matches}


def breaks(released, today, *, is_call):
    released, today = parsed(released), parsed(today)
    for name, (position, default) in released.items():
        if name not in today:
            yield f"{name} is gone"
        elif position not in (None, today[name][0]):
            yield f"{name} has moved"
        elif default is not None and (today[name][1] is None or default not in (ANY_DEFAULT, today[name][1])):
            yield f"{name} has lost its default"
    if is_call:
        yield from (f"{name} is new and required" for name in today.keys() - released if not today[name][1])


def assert_kept(part, *, is_call=False):
    today, found = part(), []
    entries = [entry for release in RELEASES for entry in release[part.__name__]]
    for entry in entries:
        words = entry["has"]
        for place in entry["at"].split(", "):
            if place in today:
                found += (f"{place}: {one}" for one in breaks(words.split(), today[place], is_call=is_call))
            else:
                found.append(f"{place} is gone")
    assert found == []


@pytest.fixture
def released_home(home, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return surface.unpack("format-1", home)


def test_commands_and_options():
    assert_kept(surface.commands, is_call=True)


def test_functions_flows_and_deployment_steps():
    assert_kept(surface.functions, is_call=True)


def test_tables_views_and_columns():
    assert_kept(surface.columns)


def test_members_of_what_functions_return(released_home):
    assert_kept(surface.members)


def test_json_keys(released_home, prefect_server):
    assert_kept(surface.json_keys)


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        ("1:case 2:grid=None seed=0", []),
        ("1:case=None 2:grid=None 3:seed=0 year=2026", []),
        ("1:case 2:grid=None", ["seed is gone"]),
        ("1:case 2:grid=None random_seed=0", ["seed is gone"]),
        ("1:case 2:year=2026 3:grid=None seed=0", ["grid has moved"]),
        ("1:case grid=None seed=0", ["grid has moved"]),
        ("1:case 2:grid seed=1", ["grid has lost its default", "seed has lost its default"]),
        ("1:case 2:grid=None seed=0 year", ["year is new and required"]),
    ],
)
def test_only_additions_pass(today, expected):
    assert list(breaks(["1:case", "2:grid=None", "seed=0"], today.split(), is_call=True)) == expected
