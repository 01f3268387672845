"""The example rows. They are dated 2099, so that one left in by mistake never enters a real month's prices."""

from api.readers.tables.schema import Column, Table

# A column's usual example. A table's own rows, below, name the columns that differ, and the optional ones shown.
_USUAL = {
    **{"plant": "EXAMPLE-PLANT", "unit": "EXAMPLE-S1", "meter": "EXAMPLE-METER", "participant": "EXAMPLE-GEN"},
    **{"buyer": "EXAMPLE-BUYER", "supplier": "EXAMPLE-BUYER", "customer": "EXAMPLE-CUSTOMER", "system": "national"},
    **{"event": "EXAMPLE-EVENT", "year": "2099", "base_year": "2095", "period": "1", "interval": "1"},
    **{"load_factor": "0.7", "exchange_rate": "26000", "base_exchange_rate": "24000"},
}
_BY_KIND = {"day": "2099-01-05", "moment": "2099-01-05 08:30:00", "month": "2099-01", "flag": "no", "slots": "1-48"}
_BY_UNIT = {"kWh": "120000", "kvarh": "9000", "MW": "250", "MW/min": "3", "đ/kWh": "1250.5", "đồng": "5000000"}
_ROWS = {
    "participants": [
        "name=Công ty Phát điện Ví dụ; role=generator; tax_code=0100000001; address=Hà Nội",
        "participant=EXAMPLE-BUYER; name=Điện lực Ví dụ; role=buyer",
        "participant=EXAMPLE-CUSTOMER; name=Khách hàng Ví dụ; role=customer",
    ],
    "plants": [
        "name=Nhiệt điện Ví dụ; owner=EXAMPLE-GEN; k=0.92",
        "plant=EXAMPLE-SOLAR; name=Điện mặt trời Ví dụ; owner=EXAMPLE-GEN; technology=solar; participation=dppa",
        "plant=EXAMPLE-ROOF; name=Điện mái nhà Ví dụ; owner=EXAMPLE-GEN; technology=solar; participation=indirect; "
        "contract=; embedded=yes",
    ],
    "units": ["installed_mw=300; name=S1"],
    "meters": [
        "subject=EXAMPLE-PLANT; factor=1",
        "meter=EXAMPLE-WIRE-METER; subject=EXAMPLE-ROOF; role=private_wire",
    ],
    "parameters": ["name=period_minutes; valid_from=2099-01-01; value=30"],
    "meter_readings": ["export_kwh=114980.25; import_kwh=0"],
    "bids": ["period=1-48; mw1=180; price1=1; mw2=300; price2=1250.5"],
    "contract_quantities": ["subject=EXAMPLE-PLANT; period=1-48"],
    "prices": ["can=150; smp=1250.5"],
    "events": ["subject=EXAMPLE-S1; end=2099-01-05 10:00:00; status=confirmed"],
    "other_charges": ["charge=EXAMPLE-CHARGE; kind=Phí môi trường"],
    "dppa_contracts": ["contract=EXAMPLE-CONTRACT; plant=EXAMPLE-SOLAR; share=0.6"],
    "retail_tariffs": ["tariff=EXAMPLE-TARIFF; start=00:00; end=24:00"],
    "loss_rates": ["high_voltage_loss=0.0085; medium_voltage_loss=0.02"],
    "private_wires": ["wire=EXAMPLE-WIRE; plant=EXAMPLE-ROOF; meter=EXAMPLE-WIRE-METER"],
    "balancing_costs": ["component=ancillary_services"],
    "signing_keys": ["public_key=" + "ab" * 32],
    "calendar_days": ["name=Nghỉ bù"],
    "yearly_plans": ["mean_output_kwh=1800000000; a=0.9; b=1.1"],
    "hydrology_reports": ["inflow_m3s=85; planned_inflow_m3s=100; storage_m3=4000000; planned_storage_m3=5000000"],
    "low_water_reports": ["inflow_m3s=60; planned_inflow_m3s=100; level_m=182.5; minimum_level_m=185"],
    "price_terms": ["maintenance_part=90; labour_part=30; labour_index=cpi"],
    "fuel_prices": ["main_fuel_price=1900000"],
    "consumer_prices": ["cpi_change=0.03"],
    "loan_schedules": ["scheduled_usd=2000000"],
    "loan_repayments": ["repayment=EXAMPLE-REPAYMENT; repaid_usd=1000000"],
    "yearly_unit_plans": ["variable_cost=1250.5"],
    "monthly_unit_plans": ["variable_cost=1250.5"],
}


def example_rows(table: Table) -> list[list[str]]:
    stated = [dict(pair.split("=") for pair in row.split("; ")) for row in _ROWS.get(table.name, [])] or [{}]
    return [[row.get(column.name, _usual(column)) for column in table.columns] for row in stated]


def _usual(column: Column) -> str:
    if not column.required:
        return ""
    if column.choices:
        return column.choices[0]
    unit = column.measure.base if column.measure else ""
    return _USUAL.get(column.name) or _BY_KIND.get(column.kind) or _BY_UNIT.get(unit, "1")
