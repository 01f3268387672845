"""What the operator's clerk sends out, and finding one's way."""

import re
import zipfile
from io import BytesIO

from python_calamine import CalamineWorkbook

from tests.web.market import DAY, INVOICE, MONTH, OWNER, PLANT, RIVAL, RIVAL_METER, UNIT


def test_a_participants_zip_is_its_own_folder_alone(shared_site):
    client = shared_site.api("participant")
    response = client.get("/api/v1/documents", params={"month": MONTH, "only": "statements"})
    assert f'filename="statements-{MONTH}.zip"' in response.headers["content-disposition"]
    archive = zipfile.ZipFile(BytesIO(response.content))
    assert archive.namelist() == [f"{OWNER}/statement-{OWNER}-{MONTH}.xlsx"]
    book = CalamineWorkbook.from_filelike(BytesIO(archive.read(archive.namelist()[0])))
    assert PLANT in str([book.get_sheet_by_name(name).to_python() for name in book.sheet_names])
    assert client.get("/api/v1/documents", params={"month": MONTH, "party": RIVAL}).status_code == 403


def test_a_participant_cannot_ask_for_anothers_copy(shared_site):
    client = shared_site.api("participant")
    assert client.get(f"/api/v1/invoices/{INVOICE}/file?party=MUADIEN").status_code == 403
    assert client.get(f"/api/v1/statements/{DAY}/file?party={PLANT}&copy_for=MUADIEN").status_code == 403
    stranger = shared_site.api("operator").get(f"/api/v1/statements/{DAY}/file?party={PLANT}&copy_for={RIVAL}")
    assert stranger.json()["code"] == "statement.no_copy"


def test_a_search_of_the_log_for_a_plant_finds_its_meters_and_units(shared_site):
    client = shared_site.console("auditor")
    assert f"{PLANT}-S" in client.get("/log", params={"subject": PLANT.lower(), "kind": "meter_readings"}).text
    assert UNIT in client.get("/log", params={"subject": "hac trang", "kind": "bids"}).text


def test_the_log_leads_to_what_a_correction_changed(shared_site, market):
    client = shared_site.console("auditor")
    link = re.search(
        rf'/differences\?month={MONTH}&amp;since=%23{market.rival_correction}"',
        client.get(f"/log?subject={RIVAL_METER}").text,
    )
    assert "was tested" in client.get(link[0].replace("&amp;", "&").rstrip('"')).text


def test_a_refused_question_keeps_its_form(shared_site):
    response = shared_site.console("auditor").get("/do/timetable?span=2026-13")
    assert (response.status_code, 'value="2026-13"' in response.text) == (422, True)


def test_a_dead_link_is_not_returned_to_after_signing_in(shared_site):
    assert shared_site.anyone().get("/sign-in/dead").headers["location"] == "/sign-in?next=%2F"
