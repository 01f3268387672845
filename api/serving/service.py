"""What one running server holds."""

import anyio
from starlette.requests import Request

from api.serving import limits
from api.tasks.cache import Cache
from domain.messages import label
from ledger import Ledger


class Service:
    def __init__(self, ledger: Ledger, cache_mb: int) -> None:
        self.ledger, self.cache = ledger, Cache(cache_mb * limits.MIB)
        self.answers = Cache(16 * limits.MIB)  # to requests that had an idempotency key
        self.failed_sign_ins = limits.Rate(limits.FAILED_SIGN_INS, label("failed sign-ins"))
        self.participant_posts = limits.Rate(limits.PARTICIPANT_POSTS, label("submissions"))
        # Requests queue for a lane without holding one of the 40 threads, so quick ones always find a thread free.
        self.lanes = {"long": anyio.Semaphore(20), "write": anyio.Semaphore(8)}


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service
