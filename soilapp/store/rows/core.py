"""The tables that every area uses: files, label codes, the audit log and finished actions."""

from typing import Literal, TypedDict

CodeKind = Literal["sample", "container", "shelf", "equipment"]


class FileRow(TypedDict):
    id: int
    path: str
    sha256: str


class FileColumns(TypedDict, total=False):
    path: str
    sha256: str


class CodeRow(TypedDict):
    id: int
    code: str
    kind: CodeKind
    thing_id: int | None
    alias: int


class CodeColumns(TypedDict, total=False):
    code: str
    kind: CodeKind
    thing_id: int | None
    alias: int


class AuditRow(TypedDict):
    id: int
    entry: str
    hash: str
    at: str | None
    user_id: int | None
    subject: str | None


class ActionRow(TypedDict):
    key: str
    digest: str
    outcome: str
