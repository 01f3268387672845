"""What one running server holds."""

import anyio
from starlette.requests import Request

from api.serving import limits
from api.tasks.cache import Cache
from domain.messages import label
from ledger import Ledger


class Service:
    def __init__(self, ledger: Ledger, cache_mb: int) -> None:
        self.ledger = ledger
        self.cache = Cache(cache_mb * limits.MIB)
        self.scratch = ledger.context.scratch
        self.failed_sign_ins = limits.Rate(self.scratch, limits.FAILED_SIGN_INS, label("failed sign-ins"))
        self.participant_posts = limits.Rate(self.scratch, limits.PARTICIPANT_POSTS, label("submissions"))
        self._public_requests = limits.Rate(self.scratch, limits.PUBLIC_REQUESTS, label("requests"))
        # Requests queue for a lane without holding one of the 40 threads, so quick ones always find a thread free.
        self.lanes = {"long": anyio.Semaphore(20), "write": anyio.Semaphore(8)}

    def admit_stranger(self, request: Request) -> None:
        address = request.client.host if request.client else ""
        self._public_requests.check(address)
        self._public_requests.count(address)


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service
