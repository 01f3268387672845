"""Settles random markets with both the product and the model.

The suite does so for a few seeds. For many: `python -m tests.engine.agreement FIRST_SEED LAST_SEED [MONTHS]`.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests import model
from tests.conftest import Vwem
from tests.model.comparing import differences, not_compared
from tests.model.random_market import write_correction, write_market

# What the product writes and the model does not work out. Anything else that goes uncompared is a disagreement.
NOT_MODELLED = {
    "notices",
    "wire_periods",  # worked by hand in tests/direct_purchase
    *("unit_periods.pcon", "unit_periods.capacity_mw"),  # compared through rcon and rcan
    *(f"{subject}_periods.rulebook" for subject in ("unit", "plant", "buyer", "customer", "contract")),
    *(f"{subject}_periods.estimated" for subject in ("plant", "buyer", "customer")),  # tests/metering
}


def disagreements(vwem, seed, months=0, engines=((1,), (2,))):
    """Every cell on which the two differ. `engines` are the versions for the market as drawn, and as corrected."""
    market, correction = vwem.folder / "market", vwem.folder / "correction"
    first, last = write_market(market, seed, months, edges=True)
    write_correction(correction, market, seed)
    span, wrong = f"{first}..{last}", []
    for folders, versions in zip(([market], [market, correction]), engines, strict=True):
        vwem("import", folders[-1], "--reason", "late facts")
        for engine in versions:
            expected = model.settle(folders, first, last, engine)
            found = vwem.results(span, "--engine", engine)
            wrong += [f"version {engine}: {cell}" for cell in differences(expected, found, every_row=True)]
            wrong += [f"{name} is not compared" for name in sorted(not_compared(expected, found) - NOT_MODELLED)]
    if not months:
        wrong += differences(model.dispatch(folders, first, last), vwem.results(span, command="dispatch"))
    return wrong


def main(first_seed, last_seed, months=0):
    failed = 0
    for seed in range(int(first_seed), int(last_seed) + 1):
        with TemporaryDirectory() as folder:
            try:
                wrong = disagreements(Vwem(Path(folder)), seed, int(months), ((1, 2), (2,)))
            except (AssertionError, model.MissingFactError) as refused:
                wrong = [str(refused)]
        failed += bool(wrong)
        print(f"seed {seed}: {len(wrong)} differences", *wrong[:5], sep="\n  ", flush=True)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
