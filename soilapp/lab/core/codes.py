"""Giving things their codes, and finding the thing behind whatever was scanned or typed."""

import re
from typing import NamedTuple

from soilapp.errors import Conflict, Missing, Refusal
from soilapp.lab.core import lookalikes
from soilapp.lab.core.context import Action, Lab
from soilapp.store import tables
from soilapp.store.rows.core import CodeKind, CodeRow
from soilapp.text.label_codes import code_in, is_valid, new_code, show_code

_LIKE_A_TIN_OR_A_MASS = re.compile(r"\d{1,3}|\d*[.,]\d*")
_LIKE_A_BARCODE = re.compile(r"\d{6,}")  # 00000042 is on someone's bag, and is not tin 42


class Thing(NamedTuple):
    """What a label, a barcode or a tin's number stands for."""

    kind: CodeKind
    id: int | None  # None for a blank label
    code: str = ""


def issue(act: Action, kind: CodeKind, thing_id: int | None) -> str:
    """Give a thing a new code, or make a blank label. It writes no audit entry: the caller must."""
    code = new_code()
    while act.db.value("SELECT 1 FROM codes WHERE code = ?", code):
        code = new_code()
    act.insert(tables.CODES, code=code, kind=kind, thing_id=thing_id, alias=False)
    return code


def code_of(lab: Lab, kind: CodeKind, thing_id: int) -> str:
    """The code that is printed on the thing's own label."""
    sql = "SELECT code FROM codes WHERE kind = ? AND thing_id = ? AND NOT alias ORDER BY id LIMIT 1"
    return str(lab.db.value(sql, kind, thing_id))


def codes_and_barcodes(lab: Lab, kind: CodeKind, thing_id: int) -> list[str]:
    return lab.db.column("SELECT code FROM codes WHERE kind = ? AND thing_id = ?", kind, thing_id)


def _code_row(lab: Lab, code: str) -> CodeRow | None:
    return lab.db.one_as(CodeRow, "SELECT * FROM codes WHERE code = ?", code)


def labelled(lab: Lab, text: str) -> Thing | None:
    """The thing whose label or linked barcode says `text`."""
    for code in (text.strip().upper(), code_in(text)):
        row = _code_row(lab, code) if code else None
        if row:
            return Thing(row["kind"], row["thing_id"], row["code"])
    return None


def tin_number(text: str) -> str:
    """The number in what was typed: `Tin 42`, `#42` and `42` are the same tin."""
    number = " ".join(text.split())
    if number.lower().startswith("tin "):
        number = number[len("tin ") :]
    return number.lstrip("# ")


def tins_like(lab: Lab, number: str) -> list[str]:
    """The numbers of the tins that a person would take for this one: `1` for `01`, and `A1` for `a-01`."""
    return lookalikes.among(lab, number, "SELECT number AS name FROM containers")


def _id_of_tin(lab: Lab, number: str) -> int | None:
    container_id: int | None = lab.db.value("SELECT id FROM containers WHERE number = ?", number)
    return container_id


def _tins_meant(lab: Lab, text: str) -> list[str]:
    """The tin with this very number, or else those that look like it. Only an older lab can have several."""
    number = tin_number(text)
    if _id_of_tin(lab, number):
        return [number]
    if not number or _LIKE_A_BARCODE.fullmatch(number):
        return []
    return tins_like(lab, number)


def _tin_id(lab: Lab, text: str) -> int | None:
    numbers = _tins_meant(lab, text)
    if len(numbers) > 1:
        raise Refusal(f"That could be tin {' or tin '.join(numbers)}. Type the number exactly as it is on the tin.")
    return _id_of_tin(lab, numbers[0]) if numbers else None


def unknown_label(lab: Lab, text: str) -> str | None:
    """The code of a label that some soilapp printed, and that this lab does not know."""
    code = code_in(text)
    if code and is_valid(code) and not labelled(lab, text):
        return code
    return None


def _unknown_label_message(code: str) -> str:
    return (
        f"{show_code(code)} is not a code of this lab. The label may be another lab's, "
        "or have been printed after the backup that this lab was restored from."
    )


def answer_to_adopt(code: str) -> str:
    """The token with which a person agrees to take an unknown label into use."""
    return f"adopt {code}"


def find(lab: Lab, text: str) -> Thing | None:
    """As `labelled`, or else the tin with that number. A damaged or foreign code is refused, not passed over."""
    if thing := labelled(lab, text):
        return thing
    if container_id := _tin_id(lab, text):
        return Thing("container", container_id)
    code = code_in(text)
    if code and is_valid(code):
        raise Missing(f"{_unknown_label_message(code)} To take it into use, scan it from Home.")
    if code and ("/" in text or code[:2].isalpha()):
        raise Refusal(f"{show_code(code)} fails its check, so a character is wrong. Read the label again, or scan it.")
    return None


def resolve(lab: Lab, text: str) -> Thing:
    """As `find`, but text that stands for nothing is refused."""
    if thing := find(lab, text):
        return thing
    raise Missing(f"Nothing here has the code or tin number “{text.strip()[:60]}”. Check it, or try the search box.")


def _owner_in_words(lab: Lab, label: CodeRow) -> str:
    if label["kind"] == "sample":
        sql = "SELECT l.name || ' ' || s.top FROM samples s JOIN locations l ON l.id = s.location_id WHERE s.id = ?"
        sample_name: str | None = lab.db.value(sql, label["thing_id"])
        if sample_name:
            return sample_name.strip()
    return "something else"


def _is_on_a_void_sample(lab: Lab, label: CodeRow) -> bool:
    if label["kind"] != "sample" or not label["thing_id"]:
        return False
    return lab.get(tables.SAMPLES, label["thing_id"])["status"] == "void"


def _take_from_void_sample(act: Action, label: CodeRow, sample_id: int, field: str) -> None:
    """The void sample gets a new code. A sample that has a code already keeps it, and the label only opens it."""
    message = f"Label {show_code(label['code'])} was on {_owner_in_words(act, label)}, which is void."
    act.ask(f"reuse {label['code']}", message, "Use the label for this sample", field)
    own_code = act.db.value("SELECT 1 FROM codes WHERE kind = 'sample' AND thing_id = ? AND NOT alias", sample_id)
    issue(act, "sample", label["thing_id"])
    act.update(tables.CODES, label["id"], thing_id=sample_id, alias=bool(own_code))


def assign(act: Action, kind: CodeKind, thing_id: int, text: str, field: str = "") -> None:
    """Give a blank label its sample. It writes no audit entry: the caller must."""
    if unknown := unknown_label(act, text):
        act.ask(answer_to_adopt(unknown), _unknown_label_message(unknown), "Take it into use", field)
        act.insert(tables.CODES, code=unknown, kind=kind, thing_id=thing_id, alias=False)
        return
    code = code_in(text) or ""
    row = act.db.one_as(CodeRow, "SELECT * FROM codes WHERE code = ? AND NOT alias", code)
    if not row:
        shown = show_code(code) if code else text[:40]
        raise Refusal(f"{shown} is not one of this lab's blank labels. Check the code.", field)
    if kind == "sample" and _is_on_a_void_sample(act, row):
        _take_from_void_sample(act, row, thing_id, field)
        return
    if row["thing_id"] or row["kind"] != kind:
        owner = _owner_in_words(act, row)
        raise Conflict(f"Label {show_code(code)} is taken: it belongs to {owner}. Use a fresh blank label.", field)
    act.update(tables.CODES, row["id"], thing_id=thing_id)


def link(act: Action, kind: CodeKind, thing_id: int, text: str) -> None:
    """Make someone else's barcode, or a blank label, open this thing."""
    barcode = unknown_label(act, text) or text.strip().upper()  # a label is its code, whatever address it has
    known = labelled(act, text)
    row = _code_row(act, known.code) if known else None
    if row and not row["alias"]:
        assign(act, kind, thing_id, text, "barcode")
    elif row:
        act.ask(
            f"move {barcode}",
            "That barcode already opens something. A barcode can open only one thing.",
            "Link it here instead",
        )
        act.update(tables.CODES, row["id"], kind=kind, thing_id=thing_id)
    elif _tins_meant(act, text) or _LIKE_A_TIN_OR_A_MASS.fullmatch(barcode):
        raise Refusal(
            f"“{text}” could be taken for a tin's number or a mass. Print one of soilapp's labels instead.", "barcode"
        )
    else:
        act.insert(tables.CODES, code=barcode, kind=kind, thing_id=thing_id, alias=True)
    act.log(kind, thing_id, f"Barcode {known.code if known else barcode} linked")
