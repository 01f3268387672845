"""The steps of confirming an event, as they are stored. Each is recorded with the version of the event that it made."""

from domain.billing.step import Step


class ConfirmationStep(Step):
    KIND = "confirmations"

    event: str
    late: bool = False
    in_review: bool = False  # made in the monthly review, after the daily deadlines

    def key(self) -> str:
        return self.event


class EventDeclared(ConfirmationStep):
    pass


class EventDetermined(ConfirmationStep):
    pass


class EventContested(ConfirmationStep):
    pass


class EventConfirmed(ConfirmationStep):
    pass


class EventWithdrawn(ConfirmationStep):
    pass


STEP_TO: dict[str, type[ConfirmationStep]] = {
    "declared": EventDeclared,
    "determined": EventDetermined,
    "contested": EventContested,
    "confirmed": EventConfirmed,
    "withdrawn": EventWithdrawn,
}


class ReviewStep(Step):
    KIND = "event_reviews"

    plant: str

    def key(self) -> str:
        return f"{self.plant}|{self.month}"

    def about(self) -> str:
        return self.plant


class EventReviewOpened(ReviewStep):
    """The operator received a plant's list of the month's events (Decision 13, Art. 55(1))."""


class EventReviewClosed(ReviewStep):
    """Both sides agreed the list (Decision 13, Art. 55(2))."""
