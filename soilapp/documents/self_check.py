"""The record that a lab files to show that it has validated this installation."""

import platform
import sqlite3
from dataclasses import asdict
from typing import Any

from soilapp import __version__, resources
from soilapp.documents.typeset import typeset
from soilapp.lab.core.context import Lab
from soilapp.methods.catalogue import run_worked_cases
from soilapp.store import tables

SOURCE = resources.TEMPLATES / "documents" / "self_check.typ"


def run(lab: Lab, user_id: int) -> dict[str, Any]:
    outcomes = run_worked_cases()
    passed = sum(outcome.passed for outcome in outcomes)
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
        "outcomes": [{**asdict(outcome), "passed": outcome.passed} for outcome in outcomes],
    }


def as_pdf(lab: Lab, user_id: int) -> bytes:
    return typeset(SOURCE, run(lab, user_id), lab.folder.fonts, int(lab.now.timestamp()), archival=False)
