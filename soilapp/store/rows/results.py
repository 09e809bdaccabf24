"""The tables of approvals and reports, and of what an upgrade found in them."""

from typing import TypedDict

from soilapp.store.rows import Time


class ApprovalRow(TypedDict):
    id: int
    determination_id: int
    user_id: int
    approved_at: str
    own_readings: int
    sha256: str
    statement: str


class ApprovalColumns(TypedDict, total=False):
    determination_id: int
    user_id: int
    approved_at: Time
    own_readings: int
    sha256: str


class SupplementRow(TypedDict):
    id: int
    facts: str


class SupplementColumns(TypedDict, total=False):
    id: int
    facts: str


class ReportRow(TypedDict):
    id: int
    number: int
    project_id: int
    user_id: int
    issued_at: str
    token: str
    file_id: int
    heading: str
    replaces: int | None
    reason: str
    changes: str
    audit_entry: int
    audit_hash: str
    outdated: int
    withdrawn_at: str | None
    withdrawn_reason: str


class ReportColumns(TypedDict, total=False):
    number: int
    project_id: int
    user_id: int
    issued_at: Time
    token: str
    file_id: int
    heading: str
    replaces: int | None
    reason: str
    changes: str
    audit_entry: int
    audit_hash: str
    withdrawn_at: Time | None
    withdrawn_reason: str


class ReportedRow(TypedDict):
    id: int
    report_id: int
    approval_id: int
    printed: str


class ReportedColumns(TypedDict, total=False):
    report_id: int
    approval_id: int
    printed: str


class UpgradeNoteRow(TypedDict):
    id: int
    report_id: int | None
    determination_id: int | None
    text: str


class UpgradeNoteColumns(TypedDict, total=False):
    report_id: int | None
    determination_id: int | None
    text: str


class UpgradeDueRow(TypedDict):
    name: str
