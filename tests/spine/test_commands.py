import pytest

from tests.small_markets import wind_farm


@pytest.mark.parametrize("span", ["2019-13", "13/2019", "2019-06-05..2019-06-01", "1900-01", "2000-01..2099-01"])
def test_a_bad_span_is_refused(vwem, span):
    vwem("import", vwem.files(**wind_farm("2019-06-03")))
    assert "span" in vwem("settle", span, status=2).err


def test_results_can_be_narrowed_to_one_party(vwem):
    tables = wind_farm("2019-06-03")
    tables["participants"] += "\nOTHER,Other,generator"
    tables["plants"] += "\nX,Import,OTHER,import,indirect,single_buyer"
    tables["meters"] += "\n002,X,main"
    tables["meter_readings"] += "\n002,2019-06-03,1-48,7"
    vwem("import", vwem.files(**tables))
    own = vwem.results("2019-06-03", "--for", "OTHER")
    assert ({row["plant"] for row in own["plant_periods"]}, own["charges"], len(own["prices"])) == ({"X"}, [], 24)


def test_a_name_stays_text_and_keeps_its_accents_in_excel(vwem):
    tables = {
        name: text.replace("W,", "=Gió,").replace(",W", ",=Gió") for name, text in wind_farm("2019-06-03").items()
    }
    vwem("import", vwem.files(**tables))
    vwem("settle", "2019-06-03", "--out", vwem.folder / "out")
    for name in ("plant_periods", "charges"):
        text = (vwem.folder / "out" / f"{name}.csv").read_text("utf-8")
        assert text.startswith("\ufeff")
        assert "'=Gió" in text


def test_an_output_folder_that_cannot_be_made_is_a_plain_error(vwem):
    vwem("import", vwem.files(**wind_farm("2019-06-03")))
    assert "Cannot write in" in vwem("settle", "2019-06-03", "--out", vwem.location / "out", status=2).err
