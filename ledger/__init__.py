"""The use cases, as methods of `Ledger`. Scripts begin with `from ledger import Ledger`."""

from domain.errors import Refusal
from ledger.access import Access
from ledger.adjusting import Adjusting
from ledger.auditing import Auditing
from ledger.billing import Billing
from ledger.bundles import Exporting, verify
from ledger.comparing import Comparing
from ledger.copying import Copying
from ledger.direct_purchase import DirectPurchase
from ledger.documents import Documents
from ledger.event_log import EventLog
from ledger.explaining import Explaining
from ledger.history import History
from ledger.invoicing import Invoicing
from ledger.metered_days import MeteredDays
from ledger.metering import Metering
from ledger.planning import Planning
from ledger.recording import Recording
from ledger.settling import Settling

__all__ = ["Ledger", "Refusal", "verify"]


class Ledger(
    Auditing,
    Billing,
    Access,
    Comparing,
    Copying,
    Documents,
    Exporting,
    EventLog,
    History,
    DirectPurchase,
    Explaining,
    MeteredDays,
    Metering,
    Invoicing,
    Planning,
    Settling,
    Recording,
    Adjusting,
):
    """A settlement ledger in a SQLite file or a PostgreSQL database. Each base class is one group of use cases."""
