"""A step that carries the position shown is refused if its own thing has changed, and only then."""

import pytest

from tests.billing.markets import INVOICE, reading, refused

DAY = "2026-06-10"
CLAIM = ("dispute", "open", INVOICE, "--by", "GEN", "--amount", 1, "--reason", "Misread", "--date", "2026-07-10")
EVENT = ("--kind", "startup", "--subject", "S1", "--start", "2019-06-10 01:00", "--date", "2019-06-11")


def correct(vwem, kwh, **where):
    vwem("import", reading(vwem, kwh, **where), "--reason", "Read again")


def grow(vwem):
    """Facts that touch nothing in June."""
    correct(vwem, 7, day="2026-08-31")


@pytest.mark.parametrize("step", [("resolve", "--outcome", "upheld"), ("answer", "--text", "Agreed")])
def test_a_proposal_that_was_replaced_is_neither_upheld_nor_answered(issued, step):
    issued(*CLAIM, "--propose", reading(issued, 2000))
    seen = issued("dispute", "show", "DSP-0001", "--json").json()["position"]
    issued("dispute", "propose", "DSP-0001", reading(issued, 9000))
    command = ("dispute", step[0], "DSP-0001", *step[1:], "--seen")
    message = refused(issued, *command, seen)
    assert "The proposal: was number 1" in message
    assert ("was +1,100,000 đ; is now +8,800,000 đ" in message) == (step[0] == "resolve")
    seen = issued.position()
    grow(issued)
    issued(*command, seen)


def test_a_proposal_whose_worth_has_changed_is_not_upheld(issued):
    issued(*CLAIM, "--propose", reading(issued, 2000))
    seen = issued.position()
    issued("import", issued.files(parameters="name,subject,valid_from,value\ncontract_price,HYD,2026-06-02,3000"))
    message = refused(issued, "dispute", "resolve", "DSP-0001", "--outcome", "upheld", "--seen", seen)
    assert "was +1,100,000 đ; is now +3,300,000 đ" in message


def test_an_issue_is_shown_against_the_month_before_or_the_last_revision(issued):
    correct(issued, 2000)
    before = issued.position()
    adjustment = issued("issue", "2026-06", "--dry-run").out.splitlines()[3].split()
    assert adjustment[3:] == ["adjustment", "1,100,000", "1,585,100,000", "1,584,000,000", "1,100,000"]
    original = issued("issue", "2026-07", "--dry-run").out.splitlines()[3].split()
    assert original[3:] == ["original", "1,636,800,000", "1,636,800,000", "1,584,000,000", "52,800,000"]
    assert issued.position() == before


def test_an_issue_is_refused_only_if_its_amounts_have_changed(issued):
    correct(issued, 2000)
    seen = issued.position()
    correct(issued, 2_000_000)
    assert "total: was 1,100,000 đ; is now 2,198,900,000 đ" in refused(issued, "issue", "2026-06", "--seen", seen)
    correct(issued, 2000)
    grow(issued)
    assert "revision 2" in issued("issue", "2026-06", "--seen", seen).out
    assert "cannot have been seen" in refused(issued, "issue", "2026-06", "--seen", issued.position() + 1)


def test_both_previews_say_what_a_check_would(market):
    too_large = reading(market, 50_000_000, day="2019-06-10")
    doubt = "More energy than the installed capacity can make: COAL"
    assert doubt in market("import", too_large, "--dry-run").err
    market("import", too_large, "--reason", "Read again")
    assert doubt in market("issue", "2019-06", "--dry-run").err


def test_an_import_is_refused_only_if_it_would_do_something_else(issued):
    fix = reading(issued, 2000)
    seen = issued.position()
    correct(issued, 1500)
    message = refused(issued, "import", fix, "--reason", "Tested", "--seen", seen)
    assert "was +1,000,000 đ; is now +500,000 đ" in message
    seen = issued.position()
    correct(issued, 1500, interval=2)
    issued("import", fix, "--reason", "Tested", "--seen", seen)


def test_a_statement_is_accepted_only_in_the_revision_shown(issued):
    issued("statements", "publish", DAY, "--date", "2026-06-14")
    seen = issued.position()
    correct(issued, 2000)
    issued("statements", "accept", DAY, "--by", "SB", "--date", "2026-06-14", "--seen", seen)
    issued("statements", "publish", DAY, "--date", "2026-06-15")
    message = refused(issued, "statements", "accept", DAY, "--by", "GEN", "--seen", seen)
    assert "was preliminary revision 1" in message
    assert "is now preliminary revision 2" in message


def test_making_final_shows_the_objection_that_it_passes_over(issued):
    issued("statements", "publish", DAY, "--date", "2026-06-14")
    seen = issued.position()
    issued("statements", "object", DAY, "--by", "GEN", "--reason", "Period 3", "--date", "2026-06-15")
    assert "is now Period 3" in refused(issued, "statements", "finalise", DAY, "--seen", seen)
    correct(issued, 2000)
    notices = issued("statements", "finalise", DAY).err
    assert "GEN objected to its statement for 2026-06-10 on 2026-06-15" in notices
    assert "final figures of GEN for 2026-06-10 differ" in notices
    (own,) = issued("statements", "list", DAY, "--for", "GEN", "--json").json()
    assert own["answers"] == [{"stage": "preliminary", "revision": 1, "date": "2026-06-15", "objection": "Period 3"}]


def test_an_event_is_confirmed_only_in_the_version_shown(market):
    market("event", "declare", "E1", *EVENT, "--end", "2019-06-10 02:00")
    seen = market("event", "show", "E1", "--json").json()["position"]
    market("event", "declare", "E2", *EVENT)
    market("event", "declare", "E1", "--end", "2019-06-14 02:00", "--date", "2019-06-11")
    message = refused(market, "event", "confirm", "E1", "--date", "2019-06-12", "--seen", seen)
    assert "end 2019-06-10 02:00" in message
    assert "end 2019-06-14 02:00" in message
    market("event", "confirm", "E2", "--date", "2019-06-12", "--seen", seen + 2)


def test_adding_an_event_never_replaces_one(market):
    market("event", "declare", "E1", *EVENT)
    other = ("event", "declare", "E1", "--kind", "shutdown", *EVENT[2:])
    assert "is in use" in refused(market, *other, "--new")
    assert "was a startup" in market(*other).err
