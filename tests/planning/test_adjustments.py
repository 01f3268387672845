"""The four monthly adjustments, and the steps by which each comes to count."""

import pytest

YEAR = [90, 84, 90, 90, 90, 72, 90, 90, 90, 90, 90, 90]
MOVED = "propose repair-moved COAL 2021-06 --date 2021-05-22"
SHORT = "propose availability COAL 2021-10 --date 2021-09-22"
DRY = "propose hydrology LAKE 2021-08 --date 2021-07-22"
EARLY = "propose repair-brought-forward COAL 2021-03 --date 2021-03-22 --ends 2021-04-10"
REVISED = "plant,month,revised_kwh,revised_hours\n"


@pytest.fixture
def plan(planned, examples):
    planned("import", examples / "changes")
    return lambda line, status=0: planned("plan", *line.split(), status=status)


@pytest.fixture
def adjust(plan):
    return lambda proposal: plan(f"approve {plan(proposal).out}")


def test_a_moved_repair_counts_once_approved_and_keeps_the_year(plan, months):
    assert plan(MOVED).out == "QC-0001\n"
    assert months("COAL") == YEAR
    plan("approve QC-0001 --date 2021-05-25")
    assert months("COAL") == [*YEAR[:5], 94.5, 67.5, *YEAR[7:]]  # July loses a quarter of its hours


def test_a_second_move_starts_from_the_first(plan, adjust, months, change):
    adjust(MOVED)
    assert "Nothing moves" in plan(MOVED, 2).err
    change(revised_availability=REVISED + "COAL,2021-07,148800000,1488\nCOAL,2021-08,74400000,744")
    adjust("propose repair-moved COAL 2021-07 --date 2021-06-22")
    assert months("COAL")[5:8] == [94.5, 112.5, 45]


def test_what_the_gaining_month_cannot_take_stays(plan, adjust, months, change):
    change(revised_availability=REVISED + "COAL,2021-06,80000000,1440")
    assert "The rest stays where it was" in plan(f"{MOVED} --dry-run").err
    adjust(MOVED)
    assert months("COAL")[5:7] == [80, 82]


def test_a_change_after_the_25th_does_not_touch_the_next_month(plan):
    late = "propose repair-moved COAL 2021-06 --date 2021-05-27"
    assert "does not touch 2021-06" in plan(late, 2).err
    assert plan(f"{late} --changed 2021-05-25").out == "QC-0001\n"


def test_december_gives_up_its_part_and_nothing_moves_into_next_year(plan, adjust, months, change):
    change(revised_availability=REVISED + "COAL,2021-12,74400000,744\nCOAL,2022-01,148800000,1488")
    longer = "propose repair-moved COAL 2021-12 --date 2021-11-22"
    assert "December gives up 45,000,000 kWh that no month takes" in plan(f"{longer} --dry-run").err
    adjust(longer)
    assert months("COAL") == [*YEAR[:11], 45]


def test_a_shortfall_goes_to_later_months_up_to_their_availability(adjust, months, change):
    change(revised_availability=REVISED + "COAL,2021-11,94000000,")
    adjust(SHORT)
    assert months("COAL") == [*YEAR[:9], 70, 94, 106]


def test_a_dry_year_sets_the_month_to_its_plan_and_moves_nothing_on(adjust, months):
    adjust(DRY)
    assert months("LAKE")[6:9] == [45, 30, 45]


def test_low_water_lowers_the_month_to_at_most_what_is_available(adjust, months, change):
    change(
        month_ahead_plans="plant,month,planned_kwh\nLAKE,2021-04,26000000",
        revised_availability=REVISED + "LAKE,2021-04,20000000,",
        low_water_reports="""plant,month,inflow_m3s,planned_inflow_m3s,estimated_kwh,level_m,minimum_level_m
            LAKE,2021-04,90,100,27000000,199,200""",
    )
    adjust("propose hydrology LAKE 2021-04 --date 2021-03-22")
    assert months("LAKE")[3] == 20


def test_unmet_conditions_are_refused_with_the_numbers(plan, change):
    change(month_ahead_plans="plant,month,planned_kwh\nLAKE,2021-08,44000000")
    assert "case 2: the month's Qc is 45,000,000 and must be at least 48,400,000" in plan(DRY, 2).err


def test_a_repair_brought_forward_caps_its_periods_and_leaves_the_others(adjust, months, figures):
    before = [int(kwh) for kwh in figures("qc", "qc", "2021-03", "--plant", "COAL")]
    adjust(EARLY)
    after = [int(kwh) for kwh in figures("qc", "qc", "2021-03", "--plant", "COAL")]
    assert after == before[:-48] + ([60_000] * 6 + [100_000] * 18) * 2
    march, april = (int(kwh) for kwh in figures("qc_month", "year", 2021, "--plant", "COAL")[2:4])
    assert (march, march + april) == (sum(after), 180_000_000)


def test_both_parties_sign_after_approval(plan):
    plan(SHORT)
    assert "Only one that is approved" in plan("sign QC-0001 --by GEN1", 2).err
    assert "before its last step on 2021-09-22" in plan("approve QC-0001 --date 2021-09-21", 2).err
    plan("approve QC-0001 --date 2021-09-25")
    assert "signed by GEN1 and SB" in plan("sign QC-0001 --by GEN2", 2).err
    assert "is to be signed by SB" in plan("sign QC-0001 --by GEN1 --date 2021-09-28").out
    assert "already signed" in plan("sign QC-0001 --by GEN1", 2).err
    plan("sign QC-0001 --by SB")
    (listed,) = plan("adjustments --json").json()
    assert (listed["status"], listed["signed_by"]) == ("signed", ["GEN1", "SB"])


STEPS = {
    "approve": "approve {}",
    "sign": "sign {} --by SB",
    "reject": "reject {} --reason no",
    "annul": "annul {} --reason no",
}


@pytest.mark.parametrize(
    ("path", "illegal"),
    [([], ["sign", "annul"]), (["approve"], ["approve", "reject"]), (["reject"], STEPS), (["approve", "annul"], STEPS)],
)
def test_an_illegal_move_records_nothing(plan, vwem, path, illegal):
    name = plan(SHORT).out
    for step in path:
        plan(STEPS[step].format(name))
    position = vwem.position()
    for step in illegal:
        assert "Only one that is" in plan(STEPS[step].format(name), 2).err
    assert vwem.position() == position


def test_a_proposal_that_the_plan_has_overtaken_is_not_approved(plan, change):
    plan(SHORT)
    change(revised_availability=REVISED + "COAL,2021-10,60000000,")
    assert "2021-10 would now go from 90,000,000 to 60,000,000 kWh" in plan("approve QC-0001", 2).err


def test_a_plan_corrected_under_an_approved_adjustment_is_refused_until_that_is_annulled(plan, adjust, months, change):
    adjust(SHORT)
    change(parameters="name,subject,valid_from,value\nalpha,COAL,2021-01-01,0.88")
    assert (
        "approved on a Qc of 90,000,000 kWh for 2021-10, but the plan now gives 99,000,000" in plan("year 2021", 2).err
    )
    plan("annul QC-0001 --reason alpha")
    assert months("COAL")[9:] == [99, 99, 99]


def test_adjustments_are_annulled_latest_first(plan, adjust, change):
    adjust(SHORT)
    change(revised_availability=REVISED + "COAL,2021-11,95000000,")
    adjust("propose availability COAL 2021-11 --date 2021-10-22")
    assert "QC-0002 starts from" in plan("annul QC-0001 --reason no", 2).err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("propose availability COAL 2021-10", "had begun"),
        ("propose availability COAL 2021-09 --date 2021-08-22", "nothing to adjust"),
        ("propose hydrology COAL 2021-08 --date 2021-07-22", "Only hydro"),
        ("propose repair-brought-forward COAL 2021-03 --ends 2021-03-31", "must be after 2021-03"),
        ("propose drought COAL 2021-03", "not a choice for Ground"),
        ("approve QC-0009", "no adjustment"),
    ],
)
def test_a_proposal_without_grounds_is_refused(plan, line, cause):
    assert cause in plan(line, 2).err
