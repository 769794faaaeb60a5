import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.errors import InputError
from lsnd.inputs.tables.text import decode

NORDIC, LONE_ACCENTS = ("Århus;Tromsø", "Ålesund"), ("Sète", "A Coruña")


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
    "names", [*NORDIC, *LONE_ACCENTS, "São Paulo;Málaga", "€1 250", "1\xa0250", "51°57'N"]
)
def test_western_text_is_read_without_a_word(encoding, names, caplog):
    text = ports(f"Rotterdam;Shanghai;{names}")
    assert decode(text.encode(encoding), "ports.csv") == text
    assert not caplog.text


@pytest.mark.xfail(strict=True, reason="With no plain name to go on, chardet takes these for cp1250.")
@pytest.mark.parametrize("names", [*NORDIC, *LONE_ACCENTS])
def test_a_table_of_nothing_but_accented_western_names(names):
    assert decode(ports(names).encode("cp1252"), "ports.csv") == ports(names)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.text(st.characters(codec="utf-8", exclude_categories=["Cc", "Cf"])))
def test_utf_8_is_never_taken_for_anything_else(names):
    assert decode(ports(names).encode(), "ports.csv") == ports(names)


def test_an_accent_far_down_a_long_file_counts():
    text = ports("Oslo;" * 20_000 + "Göteborg")
    assert decode(text.encode(), "ports.csv") == text


def test_plain_text_that_starts_like_a_picture_or_ends_as_in_dos():
    assert decode(b"BM,x\n1,2\n\x1a", "ports.csv") == "BM,x\n1,2\n"


def test_what_is_not_text_is_refused():
    with pytest.raises(InputError, match="Save it as UTF-8"):
        decode(bytes(range(256)), "ports.csv")


def test_katakana_that_chardet_cannot_place_is_not_read_in_silence(caplog):
    decode(ports("ハンブルク;シアトル;バルセロナ").encode("shift-jis"), "ports.csv")
    assert "If its names look wrong, save it as UTF-8" in caplog.text
