"""Numbers as people write them, and one convention for a whole file."""

import pytest

from tests.readers.saving import as_csv, as_xlsx, cells, facts, read, refusal


def readings(*values, heading="export_kwh"):
    return [["meter", "date", "interval", heading], *(["001", "2026-10-01", n, v] for n, v in enumerate(values, 1))]


def exported_wh(content, **options):
    return [export for export, _ in cells(read(content, **options)).values()]


@pytest.mark.parametrize(
    ("separator", "written", "wh"),
    [
        (",", ["1.234", "0.975"], [1_234, 975]),
        (",", ["1.234"], [1_234]),
        (",", [" 18,205 ", " - "], [18_205_000, 0]),
        (",", ["18,205", "1,234.5"], [18_205_000, 1_234_500]),
        (",", ["18,205", "12.5"], [18_205_000, 12_500]),
        (",", ["1,234", "12,5"], [1_234, 12_500]),
        (",", ["1.234", "1.234,5"], [1_234_000, 1_234_500]),
        (";", ["1.234", "12,5"], [1_234_000, 12_500]),
        (";", ["1.234", "0.975"], [1_234, 975]),
        (";", ["1,234", "1.234.567"], [1_234, 1_234_567_000]),
        (";", ["1 234,5", "1\u00a0234"], [1_234_500, 1_234_000]),
        ("\t", ["1,234", "0,975"], [1_234, 975]),
        (",", ["0.30000000000000004", "567.7699999997858", "1.5E+03", "１２"], [300, 567_770, 1_500_000, 12_000]),
        (",", ["12 kWh", "1.5 MWh", "+7", ".5", "2.5000"], [12_000, 1_500_000, 7_000, 500, 2_500]),
    ],
)
def test_a_file_that_settles_its_convention_needs_no_option(separator, written, wh):
    assert exported_wh(as_csv(readings(*written), separator)) == wh


@pytest.mark.parametrize(
    ("separator", "written"),
    [(";", ["1.234"]), (";", ["1,234"]), ("\t", ["1.234"]), (",", ["1,234"]), (",", ["1.234", "12,5"])],
)
def test_a_number_that_could_be_either_is_never_guessed(separator, written):
    message = refusal(as_csv(readings(*written), separator))
    assert f"file.csv, row 2, column D: '{written[0]}' is ambiguous" in message
    assert "--decimal comma" in message


def test_the_option_decides_only_what_the_file_does_not():
    doubtful = as_csv(readings("1.234"), ";")
    assert exported_wh(doubtful, decimal="point") == [1_234]
    assert exported_wh(doubtful, decimal="comma") == [1_234_000]
    assert exported_wh(as_csv(readings("1.234", "0.5")), decimal="comma") == [1_234, 500]
    assert "against --decimal comma" in refusal(as_csv(readings("1.234", "0.5"), ";"), decimal="comma")


def test_a_loss_factor_shows_the_decimal_mark():
    found = cells(read("date;period;smp;k\n2026-10-01;1;1.200;1,026"))
    assert found == {("smp", "2026-10-01", 1): (1_200_000_000,), ("k", "2026-10-01", 1): (1_026_000,)}


def test_evidence_in_the_last_row_reaches_the_first():
    rows = [
        ["meter", "date", "interval", "export_kwh"],
        *([f"M{n // 48}", "2026-10-01", n % 48 + 1, "1.234"] for n in range(25_000)),
    ]
    found = cells(read(as_csv([*rows, ["LAST", "2026-10-01", 1, "0.5"]], ";")))
    assert found["M0", "2026-10-01", 1] == (1_234, 0)


def test_two_conventions_in_one_file_are_refused_with_both_rows():
    message = refusal(as_csv(readings("12.5", "13,5"), ";"))
    assert "row 3" in message and "row 2" in message and "decimal comma" in message


def test_a_workbooks_own_numbers_need_no_convention_but_its_text_does():
    assert exported_wh(as_xlsx(readings(1.234, 0.1 + 0.2, 58409.09))) == [1_234, 300, 58_409_090]
    assert "ambiguous" in refusal(as_xlsx(readings(12.5, "1.234")))


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("1.2345", "more than 3 decimals"),
        ("NaN", "leave its row out"),
        ("", "it is empty"),
        ("inf", "not a number"),
        ("1_000", "not a number"),
        ("10²", "not a number"),
        ("12,34,5", "fit neither"),
        ("8%", "not in the unit"),
        ("5 MW", "not in the unit"),
        ("#DIV/0!", "spreadsheet error"),
        ("1.23457E+11", "cut digits"),
        ("9" * 19, "too large"),
        (str(2**64 + 5), "too large"),
    ],
)
def test_what_is_no_reading_is_refused_with_its_place(written, cause):
    message = refusal(as_csv(readings("0.5", written)))
    assert "file.csv, row 3, column export_kwh: " in message and cause in message


def test_an_unquoted_decimal_comma_does_not_shift_the_columns():
    assert "more cells than the header" in refusal("meter,date,interval,export_kwh,import_kwh\n1,2026-10-01,1,12,5,0")


@pytest.mark.parametrize("heading", ["Sản lượng (MWh)", "export_mwh", "Export [MWh]", "Sản lượng giao, nghìn kWh"])
def test_a_unit_in_the_heading_is_converted(heading):
    assert exported_wh(as_csv(readings("1.5", "0.000001", heading=heading))) == [1_500_000, 1]


def test_a_unit_above_or_below_the_heading_is_converted():
    header, row = readings("1.5", heading="Sản lượng")
    assert exported_wh(as_csv([["Đơn vị tính: MWh"], header, row])) == [1_500_000]
    assert exported_wh(as_csv([header, ["", "dd/mm/yyyy", "", "MWh"], row])) == [1_500_000]


def test_a_unit_that_cannot_be_applied_is_refused():
    assert "this column is in kWh" in refusal(as_csv(readings(1, heading="Sản lượng (MW)")))
    assert "not understood" in refusal(as_csv(readings(1, heading="Sản lượng (x10)")))
    assert "different units" in refusal(as_csv([["Đơn vị: MWh"], *readings(1)]))
    assert "gives the unit 'MWh'" in refusal("meter,date,interval,Sản lượng,ĐVT\n001,2026-10-01,1,5,MWh")


def test_percentages_and_negatives_in_records():
    rates = "name;valid_from;value\nVAT rate;2026-01-01;8%\nalpha;2026-01-01;82,5 %\nwhole_market;2026-01-01;Có"
    assert [(fact.name, fact.value) for fact in facts(read(rates))] == [
        ("vat_rate", "0.08"),
        ("alpha", "0.825"),
        ("whole_market", "yes"),
    ]
    [charge] = facts(read("charge;plant;month;kind;Số tiền (triệu đồng)\nC1;SX;10/2026;phí;(1.234,5)"))
    assert (charge.month, charge.amount) == ("2026-10", -1_234_500_000)


def test_a_workbook_fraction_under_a_percent_heading_is_refused():
    assert "fraction or a percentage" in refusal(as_xlsx([["year", "cpi_change (%)"], [2026, 0.03]]))
    assert str(facts(read("year,cpi_change (%)\n2026,3"))[0].cpi_change) == "0.03"
