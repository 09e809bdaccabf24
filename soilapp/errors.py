"""The ways of saying no. Every message names the cause and the cure."""


class Refusal(Exception):
    """Input that cannot be accepted. `field` names the form field at fault, if one is."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.field = field


class Question(Refusal):
    """Input that may be right. `answers` maps each token that settles it to the words on its button."""

    def __init__(self, message: str, answers: dict[str, str], field: str = "") -> None:
        super().__init__(message, field)
        self.answers = answers


class Conflict(Refusal):
    """The record changed after the form was opened."""


class Missing(Refusal):
    """There is no such record."""


class Displaced(Exception):
    """The open database is no longer the lab's. Nothing is wrong with the input, so it may be sent again later."""

    def __init__(self) -> None:
        super().__init__(
            "The lab's data folder was moved, replaced or deleted while soilapp was running, so nothing can be saved. "
            "Stop soilapp, see that the right folder is in place, and start it again."
        )
