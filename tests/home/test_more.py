"""More and Home offer each person only what they can use."""

import pytest

from tests.support.visitor import Visitor

FOR_REVIEWERS = {"Review", "Audit log"}
FOR_MANAGERS = {
    "Tests done",
    "Settings",
    "People",
    "Logo and wording",
    "Standards",
    "Backups",
    "Label address",
    "HTTPS",
}


def names_on_more(visitor):
    return {name.strip() for name in visitor.get("/more").html.xpath("//main//a/span/text()")}


@pytest.mark.demo
@pytest.mark.parametrize("login", ["technician", "reviewer", "manager"])
@pytest.mark.parametrize("path", ["/", "/more"])
def test_every_link_opens(app, login, path):
    visitor = Visitor(app, login)
    links = set(visitor.get(path).html.xpath("//main//a[starts-with(@href, '/')]/@href"))
    assert len(links) > 10
    for link in links:
        page = visitor.get(link)
        assert page.status == 200, link
        assert page.path != "/sign-in", link


def test_each_role_adds_its_own_pages(technician, reviewer, manager):
    assert names_on_more(reviewer) - names_on_more(technician) == FOR_REVIEWERS
    assert names_on_more(manager) - names_on_more(reviewer) == FOR_MANAGERS


def test_a_group_with_nothing_for_a_technician_has_no_heading(technician, manager):
    assert "Manage the lab" in manager.get("/more").text
    assert "Manage the lab" not in technician.get("/more").text


def test_every_link_has_an_icon(manager):
    assert manager.get("/more").html.xpath("//main//a[not(svg)]") == []
