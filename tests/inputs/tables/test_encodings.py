import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.errors import InputError
from lsnd.inputs.tables.text import decode


def ports(names):
    return "port,name,eca_nm\r\n" + "".join(
        f"P{at},{name},58.5\r\n" for at, name in enumerate(names.split(";"))
    )


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Gdańsk;Świnoujście;Kołobrzeg"),
        ("cp1251", "Новороссийск;Владивосток;Мурманск"),
        ("euc-kr", "부산;인천;광양"),
        ("shift-jis", "横浜;神戸;シアトル"),
        ("gbk", "上海;宁波"),
    ],
)
def test_a_regional_encoding_is_read_and_named(encoding, names, caplog):
    assert decode(ports(names).encode(encoding), "ports.csv") == ports(names)
    assert "ports.csv: the file is not UTF-8, and was read as" in caplog.text


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
@pytest.mark.parametrize(
    "names", ["São Paulo;Málaga", "Århus;Tromsø", "Ålesund", "€1 250", "1\xa0250", "51°57'N"]
)
def test_western_text_is_read_without_a_word(encoding, names, caplog):
    assert decode(ports(names).encode(encoding), "ports.csv") == ports(names)
    assert not caplog.text


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.text(st.characters(codec="utf-8", exclude_categories=["Cc", "Cf"])))
def test_utf_8_is_never_taken_for_anything_else(names):
    assert decode(ports(names).encode(), "ports.csv") == ports(names)


def test_an_accent_far_down_a_long_file_counts():
    text = ports("Oslo;" * 20_000 + "Göteborg")
    assert decode(text.encode(), "ports.csv") == text


def test_plain_text_that_starts_like_a_picture_or_ends_as_in_dos():
    assert decode(b"BM,x\n1,2\n\x1a", "ports.csv") == "BM,x\n1,2\n"


@pytest.mark.parametrize(
    "data",
    [bytes(range(256)), ports("ハンブルク;シアトル;バルセロナ").encode("shift-jis")],
    ids=["binary", "kana"],
)
def test_what_cannot_be_told_is_refused(data):
    with pytest.raises(InputError, match="Save it as UTF-8"):
        decode(data, "ports.csv")
