"""The counts at the top of Home. Each is a link to where that work is done."""

from collections.abc import Mapping
from typing import NamedTuple

from flask import url_for

from soilapp.lab.bench import office_lists, worklists
from soilapp.lab.bench.worklists import Pile, StageName
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations.determinations import Test
from soilapp.methods.water_content.assessment import Step
from soilapp.web.core import access
from soilapp.web.core.wording import counted


class Count(NamedTuple):
    total: int
    words: str  # they follow the number
    action: str
    link: str
    note: str = ""
    is_urgent: bool = False

    @property
    def look(self) -> str:
        """Its class in `home.css`."""
        if self.is_urgent:
            return "urgent"
        return "some" if self.total else "none"


def _test_or_list(stage: StageName, pile: Pile[Test]) -> str:
    """Where to go for tests that have no tray."""
    if pile.total == 1:
        return url_for("determinations.show", determination_id=pile.rows[0]["id"])
    return url_for("home.stage", stage=stage)


def _not_yet(pile: Pile[Test], words: str) -> str:
    return f"+ {counted(pile.total)} {words}" if pile.total else ""


def _to_finish(pile: Pile[Test], dry_tray: str) -> Count:
    """The dry tray finishes tins. Any other test is finished on its own page."""
    if pile.rows and not any(test["status"] == Step.FINISH for test in pile.rows):
        return Count(pile.total, "to finish", "Finish", _test_or_list("finish", pile))
    return Count(pile.total, "to finish", "Finish a tray", dry_tray)


def _waiting(lab: Lab, pile: Pile[worklists.WaitingRequest]) -> Count:
    start_by = pile.rows[0]["urgency"] if pile.rows else None  # the most urgent is first
    is_urgent = start_by is not None and start_by <= lab.today.isoformat()
    moist_tray = url_for("trays.run", run="moist")
    return Count(pile.total, "waiting", "Start a tray", moist_tray, "start today" if is_urgent else "", is_urgent)


def at_the_bench(
    lab: Lab, waiting: Pile[worklists.WaitingRequest], piles: Mapping[StageName, Pile[Test]]
) -> list[Count]:
    """The steps of a tray, always in the same places; then whatever has left that path."""
    board = url_for("ovens.board")
    dry_tray = url_for("trays.run", run="dry")
    must_not_wait = any(test["weigh_by"] for test in piles["dry"].rows)
    counts = [
        _waiting(lab, waiting),
        Count(piles["oven"].total, "for the oven", "Load", board),
        Count(piles["ready"].total, "ready", "Take out", board, _not_yet(piles["drying"], "drying")),
        Count(
            piles["dry"].total,
            "to weigh now" if must_not_wait else "to weigh",
            "Weigh a tray",
            dry_tray,
            _not_yet(piles["cooling"], "cooling"),
            is_urgent=must_not_wait,
        ),
        _to_finish(piles["finish"], dry_tray),
    ]
    if piles["begun"].total:
        counts.append(Count(piles["begun"].total, "begun", "Go on", _test_or_list("begun", piles["begun"])))
    if piles["returned"].total:
        link = _test_or_list("returned", piles["returned"])
        counts.append(Count(piles["returned"].total, "returned", "Read why", link, is_urgent=True))
    return counts


def _one_project_or_all(backlog: office_lists.Backlog, of_one: str, of_all: str) -> str:
    if backlog.only_project_id:
        return url_for(of_one, project_id=backlog.only_project_id)
    return url_for(of_all)


def in_the_office(lab: Lab) -> list[Count]:
    """Everyone sees what is late. Only those who may review see what there is to review and to issue."""
    counts = []
    if access.may("reviewer"):
        review = office_lists.to_review(lab)
        counts.append(
            Count(review.total, "to review", "Review", _one_project_or_all(review, "review.queue", "review.index"))
        )
        issue = office_lists.to_issue(lab)
        counts.append(
            Count(issue.total, "to issue", "Issue", _one_project_or_all(issue, "reports.issue", "review.index"))
        )
    late = office_lists.late_projects(lab)
    if late.total:
        words = "late project" if late.total == 1 else "late projects"
        link = _one_project_or_all(late, "projects.show", "projects.index")
        counts.append(Count(late.total, words, "Look", link, is_urgent=True))
    return counts
