"""How the random lab's staff take back what was entered in error, and follow a client who changes their mind."""

from datetime import timedelta

from soilapp.lab.results.mistakes import asking, cancelling, closing, moving, voiding
from soilapp.lab.samples import projects, requests

LOCATIONS = ("BH1", "BH01", "BH2", "TP1")
OPEN_PROJECTS = "SELECT id FROM projects WHERE NOT closed"


def void_a_sample(staff):
    staff.do(voiding.void_samples, [staff.any_value("SELECT id FROM samples")], "Entered twice")


def restore_a_sample(staff):
    staff.do(voiding.restore_samples, [staff.any_value("SELECT id FROM samples WHERE status = 'void'")], "It is real")


def void_a_project(staff):
    staff.do(voiding.void_project, staff.any_value(OPEN_PROJECTS), "A typo")


def restore_a_project(staff):
    project_id = staff.any_value("SELECT id FROM projects WHERE void")
    ref = voiding.reference_before(staff.lab, project_id)
    if projects.by_ref(staff.lab, ref):
        ref = f"J{project_id}"
    staff.do(voiding.restore_project, project_id, ref, "It is real")


def rename_a_location(staff):
    location_id = staff.any_value("SELECT location_id FROM samples")
    staff.do(moving.rename_location, location_id, staff.random.choice(LOCATIONS), "Misread")


def move_samples(staff):
    sample_ids = list({staff.any_recent_sample_id(), staff.any_recent_sample_id()})
    location = staff.random.choice(("", *LOCATIONS))
    staff.do(moving.move_samples, sample_ids, staff.any_value("SELECT id FROM projects"), location, "Wrong job")


def cancel_a_test(staff):
    staff.do(cancelling.cancel, staff.any_test_id(), "Not wanted", with_parts=staff.chance(0.5))


def restore_a_test(staff):
    staff.do(cancelling.undo, [], [staff.any_test_id("cancelled")], "Wanted again")


def cancel_a_request(staff):
    staff.do(requests.cancel, staff.any_value("SELECT id FROM requests WHERE state = 'open'"), "Not wanted")


def ask_for_a_test(staff):
    method = staff.random.choice(("water_content", "density"))
    staff.do(asking.ask_for_test, [staff.any_recent_sample_id()], method, None)


def change_a_due_date(staff):
    due_on = staff.lab.today + timedelta(days=staff.random.randrange(-1, 3))
    staff.do(asking.change_due_date, staff.any_value(OPEN_PROJECTS), due_on, "Agreed")


def close_a_project(staff):
    staff.do(closing.close, staff.any_value(OPEN_PROJECTS))


def reopen_a_project(staff):
    staff.do(closing.reopen, staff.any_value("SELECT id FROM projects WHERE closed"))


HOW_OFTEN = {
    void_a_sample: 1,
    restore_a_sample: 2,
    void_a_project: 0.3,
    restore_a_project: 2,
    rename_a_location: 1,
    move_samples: 1,
    cancel_a_test: 2,
    restore_a_test: 3,
    cancel_a_request: 0.5,
    ask_for_a_test: 0.5,
    change_a_due_date: 0.5,
    close_a_project: 0.5,
    reopen_a_project: 1,
}
