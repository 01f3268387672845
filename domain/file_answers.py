"""What a user has said about files of one shape, so that it is asked only once."""

from domain.event import Event
from domain.messages import terms

_NAME = terms("FileQuestionAnswered")


class FileQuestionAnswered(Event):
    """It follows the facts of the import in which the answer was given."""

    KIND = "file_answers"

    shape: str  # a digest of the file's titles and headings, without their dates
    file_name: str  # without its dates
    option: str
    answer: str

    def key(self) -> str:
        return "|".join((self.shape, self.option, self.answer, self.file_name))
