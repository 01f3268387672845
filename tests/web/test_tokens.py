"""Creating, listing, revoking and outliving tokens."""

from datetime import UTC, datetime, timedelta

import pytest

from domain.access import Holder
from ledger import Ledger


def create(vwem, *options):
    return vwem("token", "create", *options).out.removesuffix("\n")


def test_a_token_is_printed_alone_and_stored_as_a_hash(vwem, ledger):
    token = create(vwem, "--role", "auditor", "--name", "Kiểm toán")
    assert token.split() == [token]
    assert token.rpartition("_")[2].encode() not in vwem.location.read_bytes()
    (listed,) = vwem("token", "list", "--json").json()
    assert ledger.holder_of(token) == Holder("auditor", "", "Kiểm toán", listed["id"])
    assert ledger.holder_of(token[:-1] + ("0" if token[-1] != "0" else "1")) is None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--role", "participant"], "Add --participant"),
        (["--role", "auditor", "--participant", "CT-HACTRANG"], "Leave out the participant"),
        (["--role", "participant", "--participant", "HACTRANG"], "Did you mean 'CT-HACTRANG'"),
        (["--role", "auditor", "--expires", "2020-01-01"], "expired already"),
        (["--role", "auditor", "--expires", "soon"], "not a date"),
        (["--role", "king"], "king"),
    ],
)
def test_a_token_that_makes_no_sense_is_refused(site, vwem, options, words):
    before, refused = site.position(), vwem("token", "create", *options, status=2)
    assert (refused.out, site.position()) == ("", before)
    assert words in refused.err


def test_a_token_made_before_its_participant_is_registered_sees_nothing(site, new_vwem, market):
    other = new_vwem()
    token = create(other, "--role", "participant", "--participant", "CT-HACTRANK")
    other("import", market.files / "participants.csv")
    with Ledger(other.location) as ledger:
        site.app.state.service.ledger = ledger
        response = site.api(token).get("/api/v1/events")
    assert (response.status_code, "HACTRANG" in response.text) == (403, False)


def test_revoking_ends_requests_and_sessions_at_once(site, vwem, market):
    api, console = site.api("auditor"), site.console("auditor")
    token_id = market.tokens["auditor"].split("_")[1]
    assert api.get("/api/v1/me").json()["recorder"] == f"the auditor, auditor (token {token_id})"
    vwem("token", "revoke", token_id)
    position = site.position()
    vwem("token", "revoke", market.tokens["auditor"])
    assert (api.get("/api/v1/me").status_code, console.get("/log").status_code, site.position()) == (401, 303, position)
    assert "no token" in vwem("token", "revoke", "0123", status=2).err


def test_a_token_lasts_through_its_last_day_in_market_time(vwem, ledger):
    create(vwem, "--role", "operator", "--expires", "31/12/2098")
    (token,) = ledger.tokens()
    last_second = datetime(2098, 12, 31, 16, 59, 59, tzinfo=UTC)
    assert [token.status(last_second + timedelta(seconds=n)) for n in (0, 1)] == ["valid", "expired"]


def test_an_expired_token_is_turned_away(site, vwem, monkeypatch):
    class Later(datetime):
        @classmethod
        def now(cls, zone):
            return datetime.now(zone) + timedelta(hours=1, seconds=1)

    token = create(vwem, "--role", "operator", "--expires", "1h")
    api, console = site.api(token), site.console(token)
    for module in ("ledger.access.tokens", "api.web.page"):
        monkeypatch.setattr(f"{module}.datetime", Later)
    assert (api.get("/api/v1/me").status_code, console.get("/log").status_code) == (401, 303)
