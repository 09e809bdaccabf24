"""A draft reads approved results as they were stored, and a long report is set by a child process."""

import subprocess
import sys

import pytest

from soilapp.documents import report_content, typeset
from soilapp.lab.admin import people
from soilapp.lab.equipment import doubts, instruments
from soilapp.lab.results import results
from soilapp.lab.samples import projects
from tests.documents.copies import content_of, copies
from tests.support.bench import BALANCE, MANAGER, REVIEWER, TECHNICIAN
from tests.support.office import import_sheet, issue, pdf_text
from tests.support.pdf import text_of


def nothing(_bench):
    pass


def rename_the_technician(bench):
    bench.do(people.edit, TECHNICIAN, name="The Senior Technician", role="technician", active=True, by=MANAGER)


def rename_the_balance(bench):
    bench.do(instruments.edit, BALANCE, name="The old balance", by=MANAGER)


def change_to_feet(bench):
    bench.do(projects.edit, 1, ref="ISO", depth_unit="ft")


@pytest.mark.parametrize("change", [nothing, rename_the_technician, rename_the_balance, change_to_feet])
def test_a_draft_says_what_the_facts_give_today(bench, change):
    bench.approved()
    water = bench.finished(left_out="a root")
    density = bench.density(2, water)
    failure = bench.check(BALANCE, "calibration", passed=False)
    bench.do(doubts.clear, failure, [1], "It read true below 200 g", by=REVIEWER)
    for test in (1, density):
        bench.approve(test)
    change(bench)
    afresh = results.check_approved(bench.lab, 1).true
    assert len(afresh) == 3
    assert content_of(bench, results.of_project(bench.lab, 1), True) == content_of(bench, afresh, True)


def test_a_draft_asks_no_more_of_the_database_for_more_approved_results(bench):
    def queries():
        asked = []
        bench.db.conn.set_trace_callback(asked.append)
        results.of_project(bench.lab, 1)
        bench.db.conn.set_trace_callback(None)
        return len(asked)

    bench.approved()
    for_one = queries()
    for _ in range(4):
        bench.approved()
    assert queries() == for_one


def test_a_long_report_is_drafted_and_issued_whole(bench, reviewer):
    rows = "".join(f"BH1,{depth},20,145,120\n" for depth in range(1, 62))
    import_sheet(bench, f"location,depth,container_g,wet_g,dry_g\n{rows}")
    for test in range(1, 62):
        bench.approve(test)
    assert text_of(reviewer.get("/projects/1/report.pdf").data).count(" 25.0 ") == 61
    assert pdf_text(issue(reviewer)).count(" 25.0 ") == 61


def test_a_child_sets_the_same_bytes_as_its_parent(bench):
    content = content_of(bench, copies(bench.result(bench.finished(description="Łódź\nCLAY")), 3))
    with typeset.child_process(bench.folder.fonts) as child:
        from_child = report_content.as_pdf(bench.lab, content, archival=True, child=child)
    assert from_child == report_content.as_pdf(bench.lab, content, archival=True)


def test_a_child_that_is_not_used_lets_the_next_one_start(bench):
    content = content_of(bench, copies(bench.result(bench.finished()), 2))
    with pytest.raises(ZeroDivisionError), typeset.child_process(bench.folder.fonts):
        raise ZeroDivisionError
    with typeset.child_process(bench.folder.fonts) as child:
        assert report_content.as_draft(bench.lab, content, child).startswith(b"%PDF")


def test_a_child_ends_quietly_if_its_parent_does(tmp_path):
    command = [sys.executable, "-P", typeset.__file__, str(tmp_path)]
    child = subprocess.run(command, input=b"", capture_output=True, timeout=60, check=True)
    assert child.stderr == b""
