"""Amounts in Vietnamese words."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from api.writers.documents.amount_words import in_words

NAMES = "không một hai ba bốn năm sáu bảy tám chín"


@pytest.mark.parametrize(
    ("dong", "words"),
    [
        (0, "Không"),
        (5, "Năm"),
        (10, "Mười"),
        (11, "Mười một"),
        (15, "Mười lăm"),
        (21, "Hai mươi mốt"),
        (24, "Hai mươi bốn"),
        (55, "Năm mươi lăm"),
        (101, "Một trăm lẻ một"),
        (105, "Một trăm lẻ năm"),
        (1_005, "Một nghìn không trăm lẻ năm"),
        (1_050, "Một nghìn không trăm năm mươi"),
        (2_000_021, "Hai triệu không trăm hai mươi mốt"),
        (1_005_000_000, "Một tỷ không trăm lẻ năm triệu"),
        (10**12, "Một nghìn tỷ"),
        (1_001 * 10**9 + 1, "Một nghìn không trăm lẻ một tỷ không trăm lẻ một"),
        (25_315 * 10**9 + 400_000, "Hai mươi lăm nghìn ba trăm mười lăm tỷ bốn trăm nghìn"),
        (10**15, "Một triệu tỷ"),
        (10**18, "Một tỷ tỷ"),
        (-71_000, "Âm bảy mươi mốt nghìn"),
    ],
)
def test_an_amount_is_spelt_as_an_accountant_would(dong, words):
    assert in_words(dong) == f"{words} đồng"


def read_back(words):
    digits = {name: at for at, name in enumerate(NAMES.split())} | {"mốt": 1, "lăm": 5}
    total = group = digit = 0
    for word in words:
        if word in digits:
            digit = digits[word]
        elif word in ("trăm", "mươi", "mười"):
            group, digit = group + {"trăm": 100 * digit, "mươi": 10 * digit, "mười": 10}[word], 0
        elif word in ("nghìn", "triệu"):
            total, group, digit = total + (group + digit) * (1000 if word == "nghìn" else 10**6), 0, 0
        elif word == "tỷ":
            total, group, digit = (total + group + digit) * 10**9, 0, 0
    return (total + group + digit) * (-1 if words[0] == "âm" else 1)


@given(st.integers(-(10**20), 10**20))
def test_the_words_read_back_as_the_same_amount(dong):
    assert read_back(in_words(dong).lower().split()) == dong
