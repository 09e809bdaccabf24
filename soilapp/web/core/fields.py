"""Form fields that read what people really type, keep it when it is wrong, and say what to do."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, Literal, TypedDict, Unpack

import wtforms
from flask import g, request
from werkzeug.datastructures import MultiDict

from soilapp.errors import Question, Refusal
from soilapp.lab.core.files import LARGEST_UPLOAD, MEGABYTE
from soilapp.text import dates, numbers
from soilapp.web.core import current

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_CONTROL_WITHIN_A_FIGURE = re.compile(rf"(?<=[0-9.,]){_CONTROL.pattern}+(?=[0-9.,])")
_MOST_DIGITS = 17  # a longer number might not fit an SQLite integer
_KEPT_OVER_THE_LIMIT = 2000  # characters: text that is too long is shown again, so that it can be shortened
_LONGEST_FILE_NAME = 100

# What the `field` macro draws.
Look = Literal[
    "text",
    "lines",
    "description",
    "password",
    "path",
    "number",
    "date",
    "datetime-local",
    "select",
    "chips",
    "tick",
    "ticks",
    "file",
    "hidden",
]
_LOOKS_THAT_KEEP_SPACES: tuple[Look, ...] = ("lines", "password", "path")
# Words by value; or (value, words) pairs; or values that are their own words.
Choices = Mapping[Any, str] | Iterable[tuple[object, str] | str]


class FieldOptions(TypedDict, total=False):
    """The keyword arguments that every kind of field takes."""

    look: Look
    empty: object  # the field's data when nothing is typed
    attributes: Mapping[str, object]  # for the HTML element
    suggestions: Iterable[str]
    unit: str
    default: object


class ChoiceOptions(FieldOptions, total=False):
    hint: str
    required: bool


class NumberOptions(ChoiceOptions, total=False):
    limit: int


def clean(text: str) -> str:
    """Text from outside, normalised, with no control characters and no spaces at its ends."""
    apart = _CONTROL_WITHIN_A_FIGURE.sub(" ", unicodedata.normalize("NFC", text))  # or two figures would become one
    return _CONTROL.sub("", apart).strip()


def integers(name: str) -> list[int]:
    """The whole numbers of this name in the address or the form."""
    texts = dict.fromkeys(request.values.getlist(name))
    return [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS]


def integer(name: str) -> int | None:
    """The first whole number of this name in the address or the form."""
    given = integers(name)
    return given[0] if given else None


class Form(wtforms.Form):  # type: ignore[misc]  # WTForms has no types
    """A form that starts from `data`, and reads what was typed from `source` or else from the posted request."""

    def __init__(
        self,
        data: Mapping[str, object] | None = None,
        posted: bool | None = None,
        source: "MultiDict[str, str] | None" = None,
    ) -> None:
        if posted is None:
            posted = request.method == "POST"
        if not source:
            source = request.form if posted else None
        super().__init__(source, data=data)

    def values(self, *leave_out: str) -> dict[str, Any]:
        """The data of every field but those named."""
        return {field.name: field.data for field in self if field.name not in leave_out}

    def pick(self, *names: str) -> dict[str, Any]:
        """The data of the fields named."""
        return {name: self[name].data for name in names}

    def faulty_fields(self) -> list["Text"]:
        return [field for field in self if field.errors]

    def has_errors_in(self, names: Iterable[str]) -> bool:
        return any(name in self and self[name].errors for name in names)

    def has_upload(self) -> bool:
        return any(field.look == "file" for field in self)


class Text(wtforms.Field):  # type: ignore[misc]  # WTForms has no types
    """A line of text, and the base of every other field. `typed` is what was sent, and `data` what it means."""

    look: Look = "text"
    empty: Any = ""

    def __init__(
        self, label: str, hint: str = "", required: bool = False, limit: int = 100, **options: Unpack[FieldOptions]
    ) -> None:
        self.look = options.pop("look", self.look)
        self.empty = options.pop("empty", self.empty)
        self.attributes = options.pop("attributes", {})
        self.suggestions: Iterable[str] = options.pop("suggestions", ())
        self.unit = options.pop("unit", "")
        self.required = required
        self.limit = limit
        self.typed = ""
        super().__init__(label, description=hint, **options)

    def process_data(self, value: Any) -> None:
        self.data = self.empty if value is None else value
        self.typed = "" if value is None else self.show(value)

    def process_formdata(self, valuelist: list[str]) -> None:
        self.typed = valuelist[0][: self.limit + _KEPT_OVER_THE_LIMIT] if valuelist else ""
        self.data = self.empty

    def pre_validate(self, form: Form) -> None:
        text = self.typed if self.look == "password" else clean(self.typed)
        try:
            if len(text) > self.limit:
                raise Refusal(f"“{self.label.text}” takes at most {self.limit} characters. Shorten it.")
            if not text and self.required:
                raise Refusal(f"“{self.label.text}” is needed. Fill it in.")
            self.data = self.parse(text) if text else self.empty
        except Refusal as refusal:
            if isinstance(refusal, Question):
                g.question = refusal
            raise wtforms.ValidationError(refusal.message) from None

    def parse(self, text: str) -> Any:
        """The data that some text, never empty, stands for. It raises a `Refusal` if the text will not do."""
        if self.look in _LOOKS_THAT_KEEP_SPACES:
            return text
        return " ".join(text.split())

    def show(self, value: Any) -> str:
        """The text that a stored value is shown as."""
        return str(value)


class Number(Text):
    look = "number"
    empty = None

    def __init__(
        self, label: str, low: str | int, high: str | int, whole: bool = False, **options: Unpack[NumberOptions]
    ) -> None:
        super().__init__(label, **options)
        self.low = Decimal(low)
        self.high = Decimal(high)
        self.whole = whole

    def parse(self, text: str) -> Decimal | int:
        value = numbers.parse_number(text, self.low, self.high, self.unit)
        if self.whole and value != int(value):
            raise Refusal(f"“{self.label.text}” takes a whole number.")
        return int(value) if self.whole else value


class Day(Text):
    look = "date"
    empty = None

    def parse(self, text: str) -> date:
        return dates.parse_date(text)


class When(Text):
    look = "datetime-local"
    empty = None

    def parse(self, text: str) -> datetime:
        return parse_time(text)

    def show(self, value: datetime | str) -> str:
        return f"{current.lab().local(value):%Y-%m-%dT%H:%M}"


def parse_time(text: str) -> datetime:
    """The instant meant by a time on the lab's clock, asking about the hour that comes twice."""
    meanings = dates.time_meanings(text, current.lab().zone)
    if len(meanings) == 1:
        return meanings[0]
    tokens = [at.astimezone(UTC).isoformat() for at in meanings]
    for token, at in zip(tokens, meanings, strict=True):
        if token in request.form.getlist("answer"):
            return at
    answers = dict(zip(tokens, ("Before the change", "After the change"), strict=True))
    raise Question("The clocks went back that night, so that time came twice. Which was it?", answers)


class Choice(Text):
    """One of `choices`, as a list or, with `look="chips"`, as large buttons."""

    look: Look = "select"
    unchosen = ""  # what the list shows while nothing is chosen

    def __init__(
        self, label: str, choices: Choices | Callable[[], Choices] = (), **options: Unpack[ChoiceOptions]
    ) -> None:
        """If `choices` is a function, it is called each time that a form is made."""
        super().__init__(label, limit=600, **options)
        self.offer(choices() if callable(choices) else choices)

    def offer(self, choices: Choices) -> None:
        """Replace the choices."""
        offered = choices.items() if isinstance(choices, Mapping) else choices
        self.choices: list[tuple[Any, str]] = []
        for choice in offered:
            if isinstance(choice, tuple):
                self.choices.append(choice)
            else:
                self.choices.append((choice, choice))

    def parse(self, text: str) -> Any:
        for value, _ in self.choices:
            if str(value) == text:
                return value
        raise Refusal(f"Choose “{self.label.text}” from those on offer.")

    def pre_validate(self, form: Form) -> None:
        if self.required and not self.typed:
            raise wtforms.ValidationError(f"Choose “{self.label.text}”.")
        super().pre_validate(form)


class Ticks(Choice):
    """Any of `choices`."""

    look = "ticks"
    empty = ()

    def process_data(self, value: Any) -> None:
        self.data = list(value or ())

    def process_formdata(self, valuelist: list[str]) -> None:
        self.data = [value for value, _ in self.choices if str(value) in valuelist]

    def pre_validate(self, form: Form) -> None:
        pass


class Tick(Text):
    look = "tick"
    empty = False

    def process_formdata(self, valuelist: list[str]) -> None:
        self.data = bool(valuelist) and valuelist[0] not in ("", "0")

    def pre_validate(self, form: Form) -> None:
        pass


class Upload(Text):
    """The file's bytes. Its view must be marked `takes_files`."""

    look = "file"
    empty = b""

    def pre_validate(self, form: Form) -> None:
        sent = request.files.get(self.name)
        self.filename = ""
        self.data = b""
        if sent:
            self.filename = clean(sent.filename or "")[-_LONGEST_FILE_NAME:]
            self.data = sent.read()
        if len(self.data) > LARGEST_UPLOAD:
            raise wtforms.ValidationError(f"That file is over {LARGEST_UPLOAD // MEGABYTE} MB. Send a smaller one.")
        if self.filename and not self.data:
            raise wtforms.ValidationError("That file is empty.")
        if self.required and not self.data:
            raise wtforms.ValidationError("Choose a file.")


def reason(hint: str = "It stays on the record, beside the old entry.") -> Text:
    """A field that asks why a record is being changed."""
    return Text("Reason", hint, required=True, limit=300)


class ReasonForm(Form):
    reason = reason()
