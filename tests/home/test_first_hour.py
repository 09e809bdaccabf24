"""Set-up asks how the lab works, and Home then lists what is left to do."""

import pytest

from soilapp.lab.admin import people
from soilapp.lab.equipment import instruments
from soilapp.web.core.access import link_token
from tests.support.office import agree
from tests.support.visitor import PASSWORD, Visitor

ANSWERS = {"lab_name": "Lab", "postal_address": "1 Road", "time_zone": "UTC", "name": "The Owner", "password": PASSWORD}


def set_up_page(app):
    return Visitor(app).get(f"/setup/{link_token(app.secret_key, 'setup')}")


def set_up(app, **answers):
    return set_up_page(app).press("Set up the lab", **(ANSWERS | answers))


def steps_left(home):
    return [words.strip() for words in home.html.xpath("//*[contains(@class, 'first-steps')]//a/span/text()")]


@pytest.mark.empty
@pytest.mark.parametrize(
    ("answers", "self_approval", "elsewhere"),
    [({}, 0, 0), ({"one_person": "yes"}, 1, 0), ({"calibrations": "elsewhere"}, 0, 1)],
)
def test_the_answers_become_the_settings(app, bench, answers, self_approval, elsewhere):
    set_up(app, **answers)
    assert bench.lab.settings["self_approval"] == self_approval
    assert bench.lab.settings["records_elsewhere"] == elsewhere
    assert bench.lab.settings["postal_address"] == "1 Road"


@pytest.mark.empty
def test_with_no_sign_in_name_the_owner_signs_in_with_their_name(app):
    assert "Your sign-in name is “The Owner”" in set_up(app).text
    assert Visitor(app).get("/sign-in").press("Sign in", login="the owner", password=PASSWORD).path == "/"


@pytest.mark.empty
def test_a_program_may_leave_the_new_questions_out(app, bench):
    home = set_up(app, login="owner", postal_address=None, one_person=None, calibrations=None)
    assert not bench.lab.settings["self_approval"]
    assert not bench.lab.settings["records_elsewhere"]
    home = home.follow("Give the lab's address").press("Save", postal_address="1 Road")
    assert home.path == "/"
    assert "Give the lab's address" not in home.text


@pytest.mark.empty
def test_each_step_comes_back_ticked_and_the_list_then_goes(app, bench, tmp_path):
    (tmp_path / "drive").mkdir()
    steps = {
        "Add a person": ("Add", {"name": "A Reviewer", "login": "reviewer", "password": PASSWORD}),
        "Confirm the address on labels": ("Confirm", {"address": "http://lab.example"}),
        "Add a balance": ("Add", {"readability": "0.01"}),
        "Add an oven": ("Add", {}),
        "Add your tins": ("Add", {"number": "1", "count": "20"}),
        "Choose a folder for backups": ("Save", {"backup_folder": str(tmp_path / "drive")}),
    }
    home = set_up(app, calibrations="elsewhere")
    left = list(steps)
    for step, (button, fields) in steps.items():
        assert steps_left(home) == left
        home = agree(home.follow(step).press(button, **fields))
        assert home.path == "/"
        left.remove(step)
    assert "First steps" not in home.text
    assert people.by_login(bench.lab, "reviewer")["role"] == "reviewer"
    bench.do(instruments.edit, 1, name="Balance 1", retired=True)
    assert "First steps" not in home.visitor.get("/").text


@pytest.mark.empty
def test_one_person_is_not_told_to_add_another(app):
    assert "Add a person" not in steps_left(set_up(app, one_person="yes"))


@pytest.mark.empty
def test_only_a_manager_sees_the_list_and_can_put_it_away(app, bench):
    home = set_up(app)
    bench.do(people.add, "A Reviewer", "reviewer", "reviewer", PASSWORD)
    assert "First steps" not in Visitor(app, "reviewer").get("/").text
    assert "First steps" not in home.press("Put this list away").text
    assert "First steps" not in home.visitor.get("/").text


def test_a_lab_that_was_set_up_otherwise_never_sees_the_list(manager):
    assert "First steps" not in manager.get("/").text
