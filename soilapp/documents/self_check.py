"""The record that a lab files to show that it has validated this installation."""

import platform
import sqlite3
from typing import TypedDict

from soilapp import __version__, resources
from soilapp.documents.typeset import typeset
from soilapp.lab.core.context import Lab
from soilapp.methods.catalogue import run_worked_cases
from soilapp.store import tables
from soilapp.store.rows.admin import Paper

SOURCE = resources.TEMPLATES / "documents" / "self_check.typ"


class CaseOutcome(TypedDict):
    id: str
    about: str
    expected: str
    got: str
    passed: bool


class SelfCheck(TypedDict):
    """What the page and the PDF both show."""

    title: str
    lab: str
    paper: Paper
    all_passed: bool
    verdict: str
    facts: list[list[str]]  # each is a label and its value
    outcomes: list[CaseOutcome]


def run(lab: Lab, user_id: int) -> SelfCheck:
    """Run every worked case, and say how it went."""
    outcomes = run_worked_cases()
    passed = len([outcome for outcome in outcomes if outcome.passed])
    return {
        "title": "Software self-check",
        "lab": lab.settings["name"],
        "paper": lab.settings["paper"],
        "all_passed": passed == len(outcomes),
        "verdict": f"{passed} of {len(outcomes)} worked cases give the expected answer",
        "facts": [
            ["Run at", f"{lab.show_time(lab.now)} ({lab.settings['time_zone']})"],
            ["Run by", lab.name_of(tables.USERS, user_id)],
            ["Software", f"soilapp {__version__}"],
            ["Running on", f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}, {platform.system()}"],
            ["Covers", "The built-in profiles. A lab's own profile needs worked cases of its own."],
        ],
        "outcomes": [
            CaseOutcome(
                id=outcome.id, about=outcome.about, expected=outcome.expected, got=outcome.got, passed=outcome.passed
            )
            for outcome in outcomes
        ],
    }


def as_pdf(lab: Lab, user_id: int) -> bytes:
    return typeset(SOURCE, run(lab, user_id), lab.folder.fonts, int(lab.now.timestamp()), archival=False)
