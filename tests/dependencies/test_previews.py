"""What a dry run shows is what `diff` shows after the facts are recorded."""

import os
from random import Random

import pytest

from api.readers import read_files
from domain.catalogue import TABLES
from ledger import Ledger
from projections.dependencies.kinds import changes_figures
from projections.differences.lines import line_changes
from tests.audit.ledgers import MARKET, MONTH
from tests.dependencies.coal_plant import JULY, JUNE, batch, files
from tests.dependencies.every_kind import ADDED, CHANGES, MOVES_NO_CHARGE_HERE, changed


def test_a_change_is_tried_for_every_kind_that_changes_figures():
    assert set(CHANGES) == set(filter(changes_figures, TABLES))


@pytest.mark.parametrize("seed", range(int(os.environ.get("VWEM_SEEDS", "1"))))
def test_a_dry_run_equals_the_difference_after_recording(vwem, ledger, seed):
    dice = Random(seed)
    ledger.record(read_files([MARKET / "input", vwem.files(**ADDED)], ledger))
    before = ledger.settle(MONTH)
    changes = [(kind, text) for kind, texts in CHANGES.items() for text in texts]
    moved = set()
    for kind, text in dice.sample(changes, len(changes)):
        offered = changed(vwem, ledger, kind, text.format(day=f"{MONTH}-{dice.randint(1, 30):02}"))
        effect = ledger.effect(offered, within=MONTH)
        receipt = ledger.record(offered, "late")
        found = ledger.diff(MONTH, receipt.before)
        after = ledger.settle(MONTH)
        assert receipt.position > receipt.before
        assert (effect.lines, effect.vat, effect.notices) == (found.lines, found.vat, []), text
        assert found.lines == line_changes(before.charges, after.charges), text
        moved.update([kind] if found.lines or found.vat else [])
        before = after
    assert moved >= CHANGES.keys() - MOVES_NO_CHARGE_HERE


def test_a_charge_is_previewed_when_new_moved_and_retracted(issued):
    with Ledger(issued.location) as ledger:

        def previewed(row, retract=False):
            offered = batch(ledger, "other_charges", row, retract=retract)
            effect = ledger.effect(offered)
            ledger.record(offered, "late")
            return {each.span: [(line.line, line.change) for line in each.lines] for each in effect.differences}

        assert previewed("C,P,2019-06,tax,500") == {JUNE: [("other", 500)]}
        assert previewed("C,P,2019-07,tax,700") == {JUNE: [("other", -500)], JULY: [("other", 700)]}
        assert previewed("C,P,2019-07,tax,700", retract=True) == {JUNE: [], JULY: [("other", -700)]}


def test_the_command_previews_a_register_and_records_nothing(issued):
    position = issued.position()
    register = files(issued, monthly_registers=[f"P,2019-07,{744 * 2_000 + 350}"])
    shown = issued("import", register, "--dry-run").out
    assert "register_difference" in shown and "350,000" in shown
    assert issued.position() == position
