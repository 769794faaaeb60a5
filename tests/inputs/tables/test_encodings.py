import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsnd.errors import InputError
from lsnd.inputs.tables.text import decode

WESTERN = ("Århus;Tromsø", "Ålesund", "Sète", "A Coruña", "São Paulo;Málaga", "€1 250", "1\xa0250", "51°57'N")


def ports(names):
    return "port,name,eca_nm\r\n" + "".join(
        f"P{at},{name},58.5\r\n" for at, name in enumerate(names.split(";"))
    )


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "São Paulo;Málaga"),
        ("cp1252", "Göteborg;Malmö;Lübeck"),
        ("cp1250", "Gdańsk;Świnoujście;Kołobrzeg"),
        ("cp1251", "Новороссийск;Мурманск"),
        ("shift-jis", "東京;横浜;神戸;名古屋"),
        ("euc-kr", "부산;인천;광양"),
        ("gbk", "上海;宁波"),
    ],
)
def test_an_older_encoding_is_read_and_named(encoding, names, caplog):
    assert decode(ports(names).encode(encoding), "ports.csv") == ports(names)
    assert "ports.csv: the file is not UTF-8 and does not say what its encoding is" in caplog.text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("names", WESTERN)
def test_unicode_is_read_without_a_word(encoding, names, caplog):
    text = ports(f"Rotterdam;Shanghai;{names}")
    assert decode(text.encode(encoding), "ports.csv") == text
    assert not caplog.text


@pytest.mark.parametrize("names", WESTERN)
def test_western_names_among_plain_ones(names):
    text = ports(f"Rotterdam;Shanghai;{names}")
    assert decode(text.encode("cp1252"), "ports.csv") == text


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


@pytest.mark.parametrize(
    ("encoding", "names"), [("cp1252", "Ålesund"), ("shift-jis", "ロッテルダム;シンガポール")]
)
def test_too_little_to_judge_by_is_never_read_in_silence(encoding, names, caplog):
    decode(ports(names).encode(encoding), "ports.csv")
    assert "does not say what its encoding is, so it was read as cp" in caplog.text
    assert "If its names look wrong, save it as UTF-8" in caplog.text
