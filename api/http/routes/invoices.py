"""One invoice. It comes after the tasks' routes, whose addresses begin with its own."""

from api.http.bearer import api_routes
from api.serving.params import Seeing
from api.tasks.roles import EVERY_ROLE
from domain.invoices import InvoiceIssued

routes = api_routes("Settlement")


@routes.get("/invoices/{number:path}", EVERY_ROLE)
def get_invoice(viewpoint: Seeing, number: str) -> InvoiceIssued:
    """One invoice."""
    return viewpoint.invoice(number)
