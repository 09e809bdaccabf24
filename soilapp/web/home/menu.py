"""More: every page that is not in the main navigation, in groups."""

from typing import NamedTuple

from flask import current_app, url_for

from soilapp.web.core import access


class _Entry(NamedTuple):
    icon: str
    name: str
    about: str
    endpoint: str
    purpose: str | None = None


class Link(NamedTuple):
    icon: str
    name: str
    about: str
    href: str


_GROUPS = {
    "At the bench": (
        _Entry("tray", "Trays", "Many tins at once, and paper sheets", "trays.index"),
        _Entry("tin", "Tins", "Numbers and empty masses", "tins.index"),
        _Entry("balance", "Equipment", "Balances, ovens and their checks", "equipment.index"),
        _Entry("label", "Labels", "Print QR labels", "labels.index"),
    ),
    "Samples in and out": (
        _Entry("pin", "In the field", "Add samples on site", "field.site"),
        _Entry("import", "Import a file", "Lists of tests, or old results", "exchange.upload", "import"),
        _Entry("table", "Calculate a sheet", "Water contents from masses", "exchange.upload", "calc"),
        _Entry("bin", "Samples to throw away", "Kept long enough", "records.disposal"),
    ),
    "Results and records": (
        _Entry("tick", "Review", "Approve results, and issue them", "review.index"),
        _Entry("report", "Reports", "All that have been issued", "report_list.index"),
        _Entry("bill", "Tests done", "Counts for invoices", "records.invoicing"),
        _Entry("clock", "Audit log", "Who changed what, and when", "audit.audit"),
        _Entry("shield", "Self-check", "Proof that the sums are right", "self_check.check"),
    ),
    "Manage the lab": (
        _Entry("sliders", "Settings", "Name, address and how you work", "settings.edit"),
        _Entry("people", "People", "Who can sign in, and their roles", "people.index"),
        _Entry("picture", "Logo and wording", "What your reports say about you", "settings.reports"),
        _Entry("book", "Standards", "Copy one, and change its limits", "profiles.index"),
    ),
    "Backups and network": (
        _Entry("disk", "Backups", "Where they go, and the latest", "hosting.index"),
        _Entry("scan", "Label address", "Where a label's QR code leads", "settings.address"),
        _Entry("lock", "HTTPS", "Allow only secure connections", "devices.https"),
    ),
    "You and your device": (
        _Entry("phone", "Connect a device", "A phone or a tablet", "devices.connect"),
        _Entry("keypad", "PIN", "Switch quickly on a shared tablet", "switching.set_pin"),
        _Entry("key", "Password", "Change your own", "accounts.password"),
    ),
}


def _may_open(endpoint: str) -> bool:
    """Whether this person has the role that the page itself requires."""
    role = getattr(current_app.view_functions[endpoint], "role", None)
    return role is None or access.may(role)


def groups() -> dict[str, list[Link]]:
    """The links that this person can use, under their headings."""
    shown = {}
    for heading, entries in _GROUPS.items():
        links = [
            Link(entry.icon, entry.name, entry.about, url_for(entry.endpoint, purpose=entry.purpose))
            for entry in entries
            if _may_open(entry.endpoint)
        ]
        if links:
            shown[heading] = links
    return shown
