"""The manual's buyer and wind farm. February has 1,344 periods, FMP is 1,100 and CFMP 1,122."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
BUYER = ROOT / "examples" / "buyer" / "february"
WIND_FARM = ROOT / "examples" / "wind-farm" / "february"
PERIODS = 28 * 48


def files(folder, *left_out):
    return [path for path in sorted(folder.iterdir()) if path.stem not in left_out]
