"""A market that can be worked in the head: one solar plant sells 100 kWh an hour at 1,000 đ, with no contract quantity.

A day earns 2,400,000 đ, September 72,000,000 and October 74,400,000. VAT is 8%.
"""

import csv
from datetime import date, timedelta

DAYS = [date(2026, 9, 1) + timedelta(days=offset) for offset in range(61)]


def record(vwem, *options, **tables):
    """Imports tables given as lists of rows, so that a cell may hold anything."""
    folder = vwem.files()
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(row.split(",") if isinstance(row, str) else row for row in rows)
    vwem("import", folder, *options)


def sunny(vwem, name="Công ty Điện mặt trời Nắng Vàng", owner="SUN-CO", plant="SUN", days=DAYS[:30]):
    record(
        vwem,
        participants=[
            "participant,name,role,tax_code,address",
            [owner, name, "generator", "0312345678", "12 Đường Ánh Dương"],
            "SB,Bên mua điện,single_buyer,,",
        ],
        plants=[
            "plant,name,owner,technology,participation,contract",
            [plant, name, owner, "solar", "direct", "single_buyer"],
        ],
        meters=["meter,subject,role", ["M", plant, "main"]],
        parameters=[
            "name,subject,valid_from,value",
            *("period_minutes,,2026-01-01,60", "price_cap,,2026-01-01,1300", "vat_rate,,2026-01-01,0.08"),
            *("alpha,,2026-01-01,0", "contract_price,,2026-01-01,900", "deposit_rate,,2026-01-01,0.05"),
        ],
        prices=["date,period,smp,can", *(f"{day},1-24,1000,0" for day in days)],
        meter_readings=["meter,date,interval,export_kwh", *(f"M,{day},1-48,50" for day in days)],
    )
    return vwem


def correct(vwem, export_kwh, day="2026-09-05", reason="The meter was read again"):
    """The day's first half hour, which had 50 kWh."""
    record(vwem, "--reason", reason, meter_readings=["meter,date,interval,export_kwh", f"M,{day},1,{export_kwh}"])
