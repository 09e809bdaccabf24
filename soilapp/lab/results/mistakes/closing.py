"""Closing a project, with whatever work is left in it."""

from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.results.mistakes import cancelling, stakes
from soilapp.lab.samples import projects
from soilapp.store import tables

REASON = "The project was closed"


class WorkLeft(NamedTuple):
    request_ids: list[int]  # waiting, whether or not the sample has come
    on_the_bench: list[Test]  # under way, or returned by the reviewer
    to_review: int  # closing leaves these as they are

    @property
    def to_cancel(self) -> int:
        return len(self.request_ids) + len(self.on_the_bench)

    def in_words(self) -> str:
        """Such as "3 tests waiting and 1 test on the bench"."""
        phrases = []
        if self.request_ids:
            phrases.append(f"{stakes.counted(len(self.request_ids), 'test')} waiting")
        if self.on_the_bench:
            phrases.append(f"{stakes.counted(len(self.on_the_bench), 'test')} on the bench")
        return " and ".join(phrases)


def work_left(lab: Lab, project_id: int) -> WorkLeft:
    """A result that is being corrected after it was issued is left out, since that cannot be cancelled."""
    waiting = """
        SELECT r.id FROM samples s CROSS JOIN requests r ON r.sample_id = s.id
        WHERE s.project_id = ? AND r.state = 'open' ORDER BY r.id
    """
    unfinished = f"""
        {determinations.SELECT}
        WHERE d.project_id = ? AND (d.state = 'open' OR d.status = 'returned') AND {IS_RESULT} ORDER BY d.id
    """
    on_the_bench = []
    for test in lab.db.all_as(Test, unfinished, project_id):
        if not cancelling.at_stake(lab, [test["id"]]).reports:
            on_the_bench.append(test)
    finished = f"SELECT count(*) FROM determinations d WHERE project_id = ? AND status = 'finished' AND {IS_RESULT}"
    return WorkLeft(lab.db.column(waiting, project_id), on_the_bench, lab.db.value(finished, project_id))


def _cancel(act: Action, left: WorkLeft, reason: str) -> None:
    cancelling.cancel_many(act, left.request_ids, [test["id"] for test in left.on_the_bench], reason)


def settle_work_left(act: Action, project_id: int) -> bool:
    """Ask what to do with the tests that are left in a project about to close. Returns whether it is to be closed."""
    left = work_left(act, project_id)
    if not left.to_cancel:
        return True
    cancel = f"close and cancel {left.to_cancel}"
    answers = {cancel: f"Cancel {stakes.counted(left.to_cancel, 'test')}, and close it", "stay open": "Keep it open"}
    if act.choose(f"This project has {left.in_words()}.", answers) != cancel:
        return False
    _cancel(act, left, REASON)
    return True


def close(act: Action, project_id: int, reason: str = "", seen: int | None = None) -> None:
    """Close a project, and cancel what is left. It asks first, unless the author has `seen` how many tests that is."""
    project = act.get(tables.PROJECTS, project_id)
    if project["closed"]:
        raise Refusal(f"Project {project['ref']} is closed already.")
    left = work_left(act, project_id)
    text = f"Project {project['ref']} closed"
    said = text
    if left.to_cancel:
        if seen != left.to_cancel:
            message = f"This project has {left.in_words()}."
            act.ask(f"close and cancel {left.to_cancel}", message, "Cancel them, and close it")
        _cancel(act, left, reason or REASON)
        said = f"{text}. {act.said[-1]}"
    act.update(tables.PROJECTS, project_id, closed=True)
    act.log("project", project_id, text, reason)
    act.said.append(said)


def reopen(act: Action, project_id: int) -> None:
    """Open a closed project again. Tests that were cancelled stay so, until someone brings them back."""
    project = act.get(tables.PROJECTS, project_id)
    projects.require_not_void(project)
    if not act.update(tables.PROJECTS, project_id, closed=False):
        raise Refusal(f"Project {project['ref']} is open already.")
    act.log("project", project_id, f"Project {project['ref']} opened again")
