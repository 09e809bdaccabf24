"""Taking back a sample or a project that was entered in error, and undoing that.

Its rows stay, for the audit log. Its tests are cancelled with it, so whatever lists tests need not know about voiding.
Undoing reads the audit log for how things stood before.
"""

from collections.abc import Sequence
from typing import cast

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core import audit_trail
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations
from soilapp.lab.results import report_states
from soilapp.lab.results.mistakes import cancelling, stakes
from soilapp.lab.samples import projects, requests, samples
from soilapp.lab.samples.samples import Sample
from soilapp.store import tables
from soilapp.store.rows.results import ReportRow
from soilapp.store.rows.samples import ProjectRow, SampleStatus

MOST_PROJECTS_LISTED = 200


def _in_words(act: Action, sample_ids: Sequence[int], one: str, many: str) -> str:
    if len(sample_ids) == 1:
        return f"{samples.title(samples.get(act, sample_ids[0]))} {one}"
    return f"{len(sample_ids)} samples {many}"


def _void(act: Action, sample_id: int, reason: str) -> list[str]:
    """Void one sample, and return the tins to empty. Its placements stay, so undoing loses none of its storage."""
    sample = samples.get(act, sample_id)
    if sample["status"] == "void":
        raise Conflict(f"Not saved: {samples.title(sample)} is void already.")
    act.update(tables.SAMPLES, sample_id, status="void", void_reason=reason, shelf_id=None)
    for request in requests.open_for(act, sample_id):
        act.update(tables.REQUESTS, request["id"], state="cancelled")
    act.log("sample", sample_id, f"{samples.title(sample)} voided: it was entered in error", reason)
    to_empty = []
    for test in determinations.of_sample(act, sample_id):
        if test["state"] != "abandoned" and is_result(test):
            to_empty += cancelling.end(act, test["id"], reason, "cancelled, since its sample is void")
    return to_empty


def void_samples(act: Action, sample_ids: Sequence[int], reason: str) -> None:
    """Void samples, with their tests. A report that gives any of those goes under correction."""
    if not sample_ids:
        raise Refusal("Tick the samples to void.")
    touched = stakes.of_samples(act, sample_ids)
    if touched.ever_approved:
        stakes.require_reviewer(act, "A result has been approved")
    if touched.tests:
        message = (
            f"This cancels {stakes.counted(len(touched.tests), 'test')} on real soil. "
            "To keep a result, first use Wrong sample on its test."
        )
        if touched.reports:
            message += f" {stakes.report_names(touched.reports)} will go under correction."
        act.ask(f"void {len(touched.tests)} {len(touched.reports)}", message, "Void it all the same")
    to_empty = []
    for sample_id in sample_ids:
        to_empty += _void(act, sample_id, reason)
    cancelling.say(act, _in_words(act, sample_ids, "is void", "are void"), to_empty)


def voiding_of(lab: Lab, sample_id: int) -> audit_trail.Entry:
    """The audit entry of a void sample, which says who voided it and when, and how it stood before."""
    entry = audit_trail.entry_that_set(lab, ("sample", sample_id), tables.SAMPLES, sample_id, "status", "void")
    assert entry is not None
    return entry


def twin_of(lab: Lab, sample: Sample, location_id: int | None = None) -> Sample | None:
    """Another sample, not void, that has this one's depth and names: at its own location, or at the one given."""
    sql = f"""
        {samples.SELECT}
        WHERE s.location_id = ? AND s.depth_m IS ? AND s.ref = ? AND s.type = ? AND s.client_id = ?
          AND s.status != 'void' AND s.id != ?
    """
    keys = (sample["depth_m"], sample["ref"], sample["type"], sample["client_id"])
    return lab.db.one_as(Sample, sql, location_id or sample["location_id"], *keys, sample["id"])


def _restore(act: Action, sample_id: int, reason: str) -> list[int]:
    """Put one sample back as it was, and return the ids of the tests that were cancelled with it."""
    entry = voiding_of(act, sample_id)
    before = audit_trail.values_before(entry, tables.SAMPLES)[sample_id]
    status = cast(SampleStatus, before["status"])
    shelf_id = cast(int | None, before.get("shelf_id"))
    act.update(tables.SAMPLES, sample_id, status=status, shelf_id=shelf_id, void_reason="")
    for request_id in audit_trail.values_before(entry, tables.REQUESTS):
        act.update(tables.REQUESTS, request_id, state="open")
    act.log("sample", sample_id, f"{samples.title(samples.get(act, sample_id))} is no longer void", reason)
    test_ids = []
    for test in determinations.of_sample(act, sample_id):
        # Nothing can be done to a void sample, so a test that was cancelled after it was cancelled with it.
        if test["cancelled"] and is_result(test) and cancelling.cancellation(act, test["id"])["id"] > entry["id"]:
            test_ids.append(test["id"])
    return test_ids


def _restore_all(act: Action, sample_ids: Sequence[int], reason: str) -> None:
    test_ids = []
    for sample_id in sample_ids:
        test_ids += _restore(act, sample_id, reason)
    cancelling.resume(act, test_ids, reason)


def restore_samples(act: Action, sample_ids: Sequence[int], reason: str) -> None:
    """Undo the voiding of samples. Their tests come back too, and any that was approved must be approved again."""
    if not sample_ids:
        raise Refusal("Tick the samples that are real after all.")
    twins = []
    for sample_id in sample_ids:
        sample = samples.get(act, sample_id)
        projects.require_not_void(act.get(tables.PROJECTS, sample["project_id"]))
        if sample["status"] != "void":
            raise Conflict(f"Not saved: {samples.title(sample)} is not void, so there is nothing to undo.")
        if twin_of(act, sample):
            twins.append(sample_id)
    if twins:
        which = _in_words(act, twins, "is", "are")
        act.ask(f"twins {len(twins)}", f"{which} in this project already, so there would be two.", "Keep both")
    _restore_all(act, sample_ids, reason)
    for sample_id in sample_ids:
        has_open_test = act.db.value("SELECT 1 FROM determinations WHERE sample_id = ? AND state = 'open'", sample_id)
        if has_open_test or requests.open_for(act, sample_id):
            requests.reopen_project(act, act.get(tables.SAMPLES, sample_id)["project_id"])
    act.said.append(_in_words(act, sample_ids, "is no longer void", "are no longer void"))


def sample_ids_of(lab: Lab, project_id: int) -> list[int]:
    """The project's samples that are not void."""
    return lab.db.column("SELECT id FROM samples WHERE project_id = ? AND status != 'void' ORDER BY id", project_id)


def reports_of(lab: Lab, project_id: int) -> list[ReportRow]:
    """The project's reports that are in force. It cannot be voided while it has any."""
    sql = f"SELECT * FROM reports r WHERE project_id = ? AND {report_states.IN_FORCE} ORDER BY id"
    return lab.db.all_as(ReportRow, sql, project_id)


def _reference_once_void(lab: Lab, ref: str) -> str:
    """A reference that no project has, so that this one is free for the right project."""
    once_void = f"{ref} (void)"
    number = 1
    while projects.by_ref(lab, once_void):
        number += 1
        once_void = f"{ref} (void {number})"
    return once_void


def void_project(act: Action, project_id: int, reason: str) -> None:
    """Void a project, with its samples. Its reference can then be used again."""
    project = act.get(tables.PROJECTS, project_id)
    act.expect("project", project)
    if project["void"]:
        raise Conflict("Not saved: this project is void already.")
    if in_force := reports_of(act, project_id):
        raise Refusal(
            f"The client has {stakes.report_names(in_force)} from this project. "
            "Withdraw each report first, so that nobody relies on it."
        )
    sample_ids = sample_ids_of(act, project_id)
    if stakes.of_samples(act, sample_ids).tests:
        stakes.require_reviewer(act, "Testing has begun in this project")
    ref = _reference_once_void(act, project["ref"])
    act.update(tables.PROJECTS, project_id, void=True, closed=True, void_reason=reason, ref=ref)
    act.log("project", project_id, f"Project {project['ref']} voided: it was entered in error", reason)
    to_empty = []
    for sample_id in act.forgetting(sample_ids):
        to_empty += _void(act, sample_id, reason)
    cancelling.say(act, f"Project {project['ref']} is void, and its reference is free", to_empty)


def _voiding_of_project(lab: Lab, project_id: int) -> audit_trail.Entry:
    entry = audit_trail.entry_that_set(lab, ("project", project_id), tables.PROJECTS, project_id, "void", 1)
    if not entry or not lab.get(tables.PROJECTS, project_id)["void"]:
        raise Conflict("This project is not void, so there is nothing to undo.")
    return entry


def reference_before(lab: Lab, project_id: int) -> str:
    """The reference that a void project had."""
    return str(audit_trail.values_before(_voiding_of_project(lab, project_id), tables.PROJECTS)[project_id]["ref"])


def restore_project(act: Action, project_id: int, ref: str, reason: str) -> None:
    """Undo the voiding of a project, and of the samples that were voided with it. `ref` is its reference from now."""
    entry = _voiding_of_project(act, project_id)
    other = projects.by_ref(act, ref)
    if other and other["id"] != project_id:
        raise Refusal(f"Another project is called {other['ref']} now. Give this one another reference.", "ref")
    was_open = "closed" in audit_trail.values_before(entry, tables.PROJECTS)[project_id]
    act.update(tables.PROJECTS, project_id, void=False, closed=not was_open, void_reason="", ref=ref)
    text = f"Project {ref} is no longer void"
    act.log("project", project_id, text, reason)
    void_ids = act.db.column("SELECT id FROM samples WHERE project_id = ? AND status = 'void' ORDER BY id", project_id)
    with_it = [sample_id for sample_id in void_ids if voiding_of(act, sample_id)["id"] > entry["id"]]
    _restore_all(act, with_it, reason)
    act.said.append(text)


def void_projects(lab: Lab) -> list[ProjectRow]:
    """The latest projects that are void."""
    sql = "SELECT * FROM projects WHERE closed = 1 AND void ORDER BY id DESC LIMIT ?"
    return lab.db.all_as(ProjectRow, sql, MOST_PROJECTS_LISTED)
