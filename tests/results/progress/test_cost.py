"""A project's page costs no more in a large lab than in a small one. The cost is counted in SQLite's own steps."""

from decimal import Decimal

from soilapp.lab.samples import projects, rapid_values, receiving
from tests.results.progress.wanted import add_project, receive
from tests.support.office import issue

PAGES = (
    "/projects/1",
    "/projects/1?stage=late",
    "/projects/1?stage=waiting",
    "/projects/1?stage=issued",
    "/locations/1",
    "/locations/1?stage=late",
)


def add_a_job(bench, reviewer, ref, waiting):
    """A project with something at every stage, something late, a report and a rapid value."""
    project_id = add_project(bench, ref, client="A Client")
    issued, approved, finished, filled, *_ = receive(bench, project_id, 4 + waiting, due_on=bench.lab.today.isoformat())
    bench.approved(sample_id=issued)
    issue(reviewer, project_id)
    bench.approved(sample_id=approved)
    bench.finished(sample_id=finished)
    bench.filled(sample_id=filled)
    bench.do(rapid_values.note, finished, "microwave", Decimal(24))
    bench.do(receiving.take, receiving.Details(project_id=project_id, location="TP1", depth_m=Decimal(1)), "")
    return project_id


def steps_to_show(folder, visitor, path):
    """How many instructions SQLite carries out for a page."""
    steps = []
    visitor.get(path)  # so that nothing is counted that is done only the first time
    db = folder.borrow()
    db.conn.set_progress_handler(lambda: steps.append(1), 1)
    folder.give_back(db)  # it is the next to be lent
    assert visitor.get(path).status == 200
    db.conn.set_progress_handler(None, 1)
    assert steps
    return len(steps)


def test_a_projects_page_costs_the_same_however_much_else_the_lab_holds(bench, folder, reviewer, technician):
    def costs():
        return {
            (role, path): steps_to_show(folder, visitor, path)
            for role, visitor in (("reviewer", reviewer), ("technician", technician))
            for path in PAGES
        }

    add_a_job(bench, reviewer, "OURS", waiting=3)
    add_a_job(bench, reviewer, "OTHER", waiting=1)
    in_a_small_lab = costs()
    for ref in ("BIG", "BIGGER"):
        add_a_job(bench, reviewer, ref, waiting=300)
    assert costs() == in_a_small_lab


def test_the_list_of_open_projects_costs_the_same_however_many_are_closed(bench, folder, technician):
    def close_a_job(ref, samples):
        project_id = add_project(bench, ref)
        receive(bench, project_id, samples, due_on="2026-03-10")
        bench.do(projects.edit, project_id, ref=ref, closed=True)

    receive(bench, add_project(bench, "OURS"), 3, due_on="2026-03-10")
    close_a_job("FIRST", samples=1)
    in_a_small_lab = steps_to_show(folder, technician, "/projects")
    for number in range(5):
        close_a_job(f"OLD{number}", samples=40)
    assert steps_to_show(folder, technician, "/projects") == in_a_small_lab
