"""Damages good files at random. Each must then be read or refused, and nothing else.

For a long run: python -m tests.readers.fuzzing FIRST_SEED COUNT
"""

import io
import random
import sys
import zipfile
from contextlib import suppress
from functools import cache

from api.writers.templates import WORKBOOK, template_files
from domain.errors import Refusal
from tests.readers.saving import as_csv, as_xls, as_xlsx, as_zip, log_rows, meter_file, order, read
from tests.readers.test_forms import feed, form

SCRAPS = [
    *b', ; \t " \n \r \x00 - . % ( ) 0 1-48 24:00 9999 1e999 NaN 1.234 1,5 yes Total MWh / : < > #N/A'.split(b" "),
    *(b" ", b"", b"9" * 30, b"0001-01-01", b"9999-12-31 23:59:59-14:00", b"\xff", "²٣Ⅷđ\u0301\u200b\u2028".encode()),
]


@cache
def good_files():
    log = log_rows(order(1, "2026-10-05 01:00", 50, content="Hoà lưới"), order(2, "2026-10-05 02:00", 9, stopped=True))
    wide = [
        ["meter", "date", "series", 1, 2, "retract"],
        *(["001", "5/10/2026", s, 1.5, 2, ""] for s in ("Giao", "Nhận")),
    ]
    tables = {name: content for name, content in template_files().items() if name != WORKBOOK}
    tables["bids.csv"] = tables["bids.csv"].replace(b"default", b"retract")
    others = [as_csv(rows).encode() for rows in (log, wide, form())]
    others += [meter_file().encode(), feed(("2026-10-05T00:30:00", 5)).encode(), as_zip({"17076001.csv": meter_file()})]
    others += [tables[f"{name}.csv"] for name in ("bids", "prices", "parameters", "dispatch_orders", "retail_tariffs")]
    others += [save(rows) for rows in (log, wide, form()) for save in (as_xlsx, as_xls)]
    return list(tables.values()), others


def damaged(content, chance):
    if content.startswith(b"PK") and chance.random() < 0.8:  # or the checksum would refuse nearly all of them
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice([name for name in parts if "theme" not in name and "docProps" not in name])
        return as_zip(parts | {name: damaged(parts[name], chance)})
    data = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at, source = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        scrap = chance.choice([chance.choice(SCRAPS), chance.choice(SCRAPS), chance.randbytes(1), data[source:][:30]])
        data[at : at + (len(scrap) if content.startswith(b"\xd0") else chance.choice([0, 0, 1, 4, 12]))] = scrap
    return bytes(data)


def was_read(seed):
    chance = random.Random(seed)
    content = damaged(chance.choice(good_files()[chance.random() < 0.7]), chance)
    with suppress(Refusal):
        return bool(read(content, "17076001.csv"))
    return False


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    print(sum(map(was_read, range(first, first + count))), "of", count, "were read, and the rest refused")
