"""Every template has its Vietnamese, with the same placeholders."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

import pytest

from api.language.catalogue import TERM
from api.language.extraction import ROOT, translations, uses
from api.language.wording import Language, PaperLanguage, preferred
from domain.market_time import Span
from domain.messages import Message, as_data, placeholders, some_of, verbatim


@pytest.fixture(scope="module")
def used():
    return list(uses())


def test_every_template_is_translated_and_none_is_left_over(used):
    vietnamese = translations()
    assert sorted({use for use in used if not vietnamese.get(use.entry)}, key=str) == []
    assert set(vietnamese) - {use.entry for use in used} == set()


def test_a_translation_has_the_placeholders_of_its_english():
    differing = [entry for entry, words in translations().items() if placeholders(words) != placeholders(entry.english)]
    assert differing == []


def test_a_message_that_is_given_values_is_given_all_of_them_or_is_filled_later(used):
    partial = [use for use in used if use.values and not placeholders(use.entry.english) <= use.values]
    sources = {use: (ROOT / use.file).read_text(encoding="utf-8") for use in partial}
    lacking = {use: placeholders(use.entry.english) - use.values for use in partial}
    assert [use for use in partial if not all(f"{name}=" in sources[use] for name in lacking[use])] == []


def test_a_code_stands_for_one_template(used):
    templates = defaultdict(set)
    for use in used:
        if use.entry.context not in ("", TERM):
            templates[use.entry.context].add(use.entry.english)
    assert {code: found for code, found in templates.items() if len(found) > 1} == {}


def test_numbers_and_days_follow_the_language():
    message = Message("test", "{amount:,} {price} {day} {month}")
    message = message.filled(amount=1250000, price=Decimal("1.50"), day=date(2026, 10, 5), month=Span.parse("2026-10"))
    assert str(message) == "1,250,000 1.50 2026-10-05 2026-10"
    assert Language("vi")(message) == "1.250.000 1,50 2026-10-05 2026-10"
    assert PaperLanguage("vi")(message) == "1.250.000 1,50 05/10/2026 10/2026"


def test_a_value_may_be_a_message_and_a_users_braces_stay_text():
    names = some_of(["{a}", "b", "c"], shown=1)
    assert str(verbatim(names)) == "{a} and 2 more"
    assert Language("vi")(names) == "{a} và 2 mục khác"
    assert as_data(names) == {"code": "list.cut", "values": {"items": ["{a}"], "count": 2}}


@pytest.mark.parametrize(
    ("header", "expected"),
    [("vi-VN,vi;q=0.9,en;q=0.8", "vi"), ("en;q=0.3, vi;q=0.7", "vi"), ("vi;q=0", "en"), ("fr", "en"), ("", "en")],
)
def test_accept_language_is_weighed(header, expected):
    assert preferred(header, "en") == expected
