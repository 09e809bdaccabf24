"""Form fields that read what people really type, keep it when it is wrong, and say what to do."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import wtforms
from flask import g, request

from soilapp.errors import Question, Refusal
from soilapp.lab.core.files import LARGEST_UPLOAD, MEGABYTE
from soilapp.text import dates, numbers
from soilapp.web.core import current

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_CONTROL_WITHIN_A_FIGURE = re.compile(rf"(?<=[0-9.,]){_CONTROL.pattern}+(?=[0-9.,])")


def clean(text: str) -> str:
    apart = _CONTROL_WITHIN_A_FIGURE.sub(" ", unicodedata.normalize("NFC", text))  # or two figures would become one
    return _CONTROL.sub("", apart).strip()


def integers(name: str) -> list[int]:
    """The whole numbers of this name in the address or the form."""
    texts = dict.fromkeys(request.values.getlist(name))
    return [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 18]


def integer(name: str) -> int | None:
    return next(iter(integers(name)), None)


class Form(wtforms.Form):  # type: ignore[misc]
    def __init__(self, data: dict[str, Any] | None = None, posted: bool | None = None, source: Any = None) -> None:
        posted = request.method == "POST" if posted is None else posted
        super().__init__(source or (request.form if posted else None), data=data)

    def values(self, *leave_out: str) -> dict[str, Any]:
        return {field.name: field.data for field in self if field.name not in leave_out}

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self[name].data for name in names}


class Text(wtforms.Field):  # type: ignore[misc]
    """`look` tells the `field` macro what to draw, and `attributes` go on the element."""

    look = "text"
    empty: Any = ""

    def __init__(self, label: str, hint: str = "", required: bool = False, limit: int = 100, **options: Any) -> None:
        self.look = options.pop("look", self.look)
        self.empty = options.pop("empty", self.empty)
        self.attributes = options.pop("attributes", {})
        self.suggestions: Iterable[str] = options.pop("suggestions", ())
        self.unit = options.pop("unit", "")
        self.required, self.limit, self.typed = required, limit, ""
        super().__init__(label, description=hint, **options)

    def process_data(self, value: Any) -> None:
        self.data = self.empty if value is None else value
        self.typed = "" if value is None else self.show(value)

    def process_formdata(self, valuelist: list[str]) -> None:
        self.typed = valuelist[0][: self.limit + 2000] if valuelist else ""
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
        return text if self.look in ("lines", "password", "path") else " ".join(text.split())

    def show(self, value: Any) -> str:
        return str(value)


class Number(Text):
    look, empty = "number", None

    def __init__(self, label: str, low: str | int, high: str | int, whole: bool = False, **options: Any) -> None:
        super().__init__(label, **options)
        self.low, self.high, self.whole = Decimal(low), Decimal(high), whole

    def parse(self, text: str) -> Decimal | int:
        value = numbers.parse_number(text, self.low, self.high, self.unit)
        if self.whole and value != int(value):
            raise Refusal(f"“{self.label.text}” takes a whole number.")
        return int(value) if self.whole else value


class Depth(Text):
    """Metres, typed in `unit` or with a unit of its own."""

    look, empty = "number", None

    def parse(self, text: str) -> Decimal:
        return numbers.parse_depth(text, self.unit or "m")


class Day(Text):
    look, empty = "date", None

    def parse(self, text: str) -> Any:
        return dates.parse_date(text)


class When(Text):
    look, empty = "datetime-local", None

    def parse(self, text: str) -> datetime:
        return parse_time(text)

    def show(self, value: Any) -> str:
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

    look = "select"
    unchosen = ""  # what the list shows while nothing is chosen

    def __init__(self, label: str, choices: Any = (), **options: Any) -> None:
        super().__init__(label, limit=600, **options)
        self.offer(choices)

    def offer(self, choices: Any) -> None:
        pairs = choices.items() if isinstance(choices, dict) else choices
        self.choices: list[tuple[Any, str]] = [pair if isinstance(pair, tuple) else (pair, pair) for pair in pairs]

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

    look, empty = "ticks", ()

    def process_data(self, value: Any) -> None:
        self.data = list(value or ())

    def process_formdata(self, valuelist: list[str]) -> None:
        self.data = [value for value, _ in self.choices if str(value) in valuelist]

    def pre_validate(self, form: Form) -> None:
        pass


class Tick(Text):
    look, empty = "tick", False

    def process_formdata(self, valuelist: list[str]) -> None:
        self.data = bool(valuelist) and valuelist[0] not in ("", "0")

    def pre_validate(self, form: Form) -> None:
        pass


class Upload(Text):
    """The file's bytes. Its view must be marked `takes_files`."""

    look, empty = "file", b""

    def pre_validate(self, form: Form) -> None:
        sent = request.files.get(self.name)
        self.filename, self.data = (clean(sent.filename or "")[-100:], sent.read()) if sent else ("", b"")
        if len(self.data) > LARGEST_UPLOAD:
            raise wtforms.ValidationError(f"That file is over {LARGEST_UPLOAD // MEGABYTE} MB. Send a smaller one.")
        if (self.required or self.filename) and not self.data:
            raise wtforms.ValidationError("That file is empty." if self.filename else "Choose a file.")


def reason(hint: str = "It stays on the record, beside the old entry.") -> Text:
    return Text("Reason", hint, required=True, limit=300)


class ReasonForm(Form):
    reason = reason()
