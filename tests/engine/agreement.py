"""Settles random markets with both the product and the model.

The suite does so for a few seeds. For many: `python -m tests.engine.agreement FIRST_SEED LAST_SEED [--month]`.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests import model
from tests.conftest import Vwem
from tests.model.comparing import differences
from tests.model.random_market import write_correction, write_market


def disagreements(vwem, seed, whole_month=False):
    """Every cell on which the two differ, first on the market as drawn and then after a correction."""
    market, correction = vwem.folder / "market", vwem.folder / "correction"
    first, last = write_market(market, seed, whole_month)
    write_correction(correction, market, seed)
    span, wrong = f"{first:%Y-%m}" if whole_month else f"{first}..{last}", []
    for folders in ([market], [market, correction]):
        vwem("import", folders[-1], "--reason", "late facts")
        wrong += differences(model.settle(folders, first, last), vwem.results(span), every_row=True)
    if not whole_month:
        wrong += differences(model.dispatch(folders, first, last), vwem.results(span, command="dispatch"))
    return wrong


def main(first_seed, last_seed, *options):
    failed = 0
    for seed in range(int(first_seed), int(last_seed) + 1):
        with TemporaryDirectory() as folder:
            try:
                wrong = disagreements(Vwem(Path(folder)), seed, "--month" in options)
            except (AssertionError, model.MissingFactError) as refused:
                wrong = [str(refused)]
        failed += bool(wrong)
        print(f"seed {seed}: {len(wrong)} differences", *wrong[:5], sep="\n  ", flush=True)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
