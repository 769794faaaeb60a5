import pytest

from lsnd.errors import InputError
from lsnd.inputs.limits import MAX_YAML_BYTES
from lsnd.inputs.tables.yaml_files import read_yaml

DOUBLINGS = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))
DEEP_ALIASES = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 30))


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "grid.yaml").write_bytes(text.encode(encoding))
    return read_yaml(tmp_path / "grid.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_scalars_are_what_they_look_like(tmp_path, encoding):
    text = "text: [NO, ON, NA, nan, 1:30, 2026-01-01, '5', é]\r\n2030: [1e3, 010, 1_000, -.5, True, ~]"
    assert read(tmp_path, text, encoding).content == {
        "text": ["NO", "ON", "NA", "nan", "1:30", "2026-01-01", "5", "é"],
        "2030": [1000.0, 10, 1000, -0.5, True, None],
    }


def test_lines_anchors_and_merges(tmp_path):
    document = read(tmp_path, "base: &base {a: 1, b: 2}\nlist:\n  - x\n  - b: 3\n    <<: *base\n")
    assert document.content["list"][1] == {"a": 1, "b": 3}
    assert [document.line_of(at) for at in (["list"], ["list", 1], ["list", 1, "a"], ["a"])] == [
        2,
        4,
        4,
        None,
    ]
    assert read(tmp_path, "# nothing\n").content is None


def test_tabs_may_separate_words_and_keys_stay_as_typed(tmp_path):
    assert read(tmp_path, "1.10:\t[1,\t2]\t# c\n007: a\t\n").content == {"1.10": [1, 2], "007": "a"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: 1\nb: 2\na: 3", "row 3: the key 'a' is a duplicate"),
        ("a:\n\t- 1", "row 2: this is not valid YAML"),
        ("a: \x07", "not valid YAML"),
        ("a: !!python/name:os.getcwd", "is not allowed"),
        ("a: &a [*a]", "deeper than the limit"),
        ("a: 1\nb: *c", "row 2: .*undefined alias.*Define it first"),
        ("a: !!int x", "not valid YAML"),
        ("a: 1\n---\nb: 2", "row 2: .*another document.*Keep one"),
        ("[1]: 2", "not plain text"),
        ("[" * 100_000, "deeper than the limit"),
        (DEEP_ALIASES, "deeper than the limit"),
        (DOUBLINGS, "aliases written out"),
        ("#" * (MAX_YAML_BYTES + 1), "limit of 2 MB"),
    ],
    ids=range(13),
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)
