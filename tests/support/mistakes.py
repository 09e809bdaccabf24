"""Voiding, cancelling and renaming through the forms, and checking the lab afterwards."""

from soilapp.lab.integrity import verification
from soilapp.store import verify
from tests.support.office import agree


def void(visitor, sample_id=1):
    return agree(visitor.get(f"/samples/{sample_id}/void").press("Void this sample", reason="Entered twice"))


def undo_void(visitor, sample_id=1):
    return visitor.get(f"/samples/{sample_id}").follow("Undo the void").press("Undo the void", reason="It is real")


def cancel(visitor, test, **fields):
    form = visitor.get(f"/determinations/{test}/sheet").follow("Not wanted")
    return form.press("Cancel the test", reason="The client rang", **fields)


def undo_cancel(visitor, test):
    form = visitor.get(f"/determinations/{test}").follow("Undo the cancelling")
    return form.press("Undo the cancelling", reason="They rang again")


def rename(visitor, name, location_id=1):
    return visitor.get(f"/locations/{location_id}/rename").press("Rename", name=name, reason="Misread the log")


def every_box(page, name):
    """The values that Tick all would send."""
    return page.html.xpath("//input[@type='checkbox' and @name=$name]/@value", name=name)


def request_states(bench):
    return bench.db.column("SELECT state FROM requests ORDER BY id")


def assert_sound(bench):
    """The audit log accounts for every row, and all that is derived is what the facts give."""
    assert list(verify.problems(bench.db, bench.folder.path)) == []
    assert list(verification.problems(bench.lab)) == []
