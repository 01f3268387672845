"""A supplier goes from an empty ledger to its customer's bill with one form. CFMP is 1,122."""

from tests.web.test_own_check import Clerk, words

DAY = "2026-02-10"
FILES = {
    "load.csv": f"meter,date,interval,export_kwh,import_kwh\nM1,{DAY},1-48,0,5000\nM2,{DAY},1-48,0,400",
    "prices.csv": f"date,period,smp,can,k\n{DAY},1-48,1000,100,1.02",
    "allocations.csv": f"contract,date,period,allocated_kwh\nF1,{DAY},1-48,300\nF2,{DAY},1-48,50",
    "bill.csv": f"customer,date,period,qm,cdn\nMILL,{DAY},1,350,{350 * 1122}",
}
ANSWERS = {
    "participant|CONGTY": "Điện lực Miền Đông",
    "x1|CONGTY": "0.1",
    "dppa_service_charge|": "300",
    "dppa_balancing_charge|": "100",
    "tariff|hours": "evening_peak",
    **{f"tariff|{band}": "2000" for band in ("normal", "off_peak", "peak")},
    "meter|M1": "buyer",
    "meter|M2": "customer",
    **{"meter|M2|customer": "MILL", "meter|M2|name": "Dệt Sợi Vàng", "meter|M2|kpp": "1"},
    **{"contract|F1|customer": "MILL", "contract|F1|plant": "WIND", "contract|F1|source": "wind"},
    **{"contract|F2|customer": "MILL", "contract|F2|plant": "WIND", "contract|F2|source": "wind"},
}


def test_one_form_gives_its_purchases_and_its_customers_bill(ledger):
    clerk = Clerk(ledger)
    files = {name: text.encode() for name, text in FILES.items()}
    verdict = clerk.answer(clerk.drop(files, desk="supplier"), ANSWERS)
    assert "1 agree, and 1 were only taken on trust" in words(verdict)
    bill = {"cdn": 350 * 1122, "cdppa": 350 * 300, "ccl": 350 * 100, "cbl": 50 * 2000}
    assert ledger.settle(DAY).charges == {
        ("EPTC", "CONGTY", ""): {"spot": 48 * 500 * 1122},
        ("CONGTY", "MILL", ""): {line: 48 * amount for line, amount in bill.items()},
    }
    assert clerk.drop(files).url.path.startswith("/reconcile/")  # nothing is asked again
