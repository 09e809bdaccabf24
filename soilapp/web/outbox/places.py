"""Where a held form could be saved: the test, tin, balance or project that now has the names that it gives."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlsplit

from flask import current_app, url_for
from werkzeug.exceptions import HTTPException

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.equipment import instruments
from soilapp.lab.outbox import lookup
from soilapp.lab.samples import projects, samples
from soilapp.store import tables
from soilapp.store.rows.equipment import EquipmentKind, EquipmentRow
from soilapp.store.rows.samples import ProjectRow
from soilapp.web.core import method_pages

Fields = list[tuple[str, str]]
# The kinds of instrument that a field of this name may hold.
_INSTRUMENTS: dict[str, tuple[EquipmentKind, ...]] = {
    "balance": ("balance",),
    "oven": instruments.DRYERS,
    "caliper": ("caliper",),
}
_TIN_IN_TITLE = re.compile(r"Tin (.+?)[:,] ")
_MOST_ID_DIGITS = 18
_BY_HAND = "Enter it by hand where it belongs, then discard it here."


@dataclass(frozen=True, kw_only=True)
class Kept:
    """A form as a device kept it. `names` holds its tin, sample, project and instruments as the person saw them."""

    url: str
    fields: Fields
    what: str
    names: dict[str, str]

    def value(self, name: str) -> str:
        return dict(self.fields).get(name, "")


@dataclass(frozen=True, kw_only=True)
class Place:
    """Somewhere to save a form. `is_sure` says that everything known about the form agrees with it."""

    words: str
    url: str
    link: str
    is_sure: bool = True
    values: dict[str, str] = field(default_factory=dict)  # the fields that must change, for it to be saved there


@dataclass(frozen=True)
class _Target:
    """The view that a kept form was addressed to."""

    endpoint: str
    arguments: dict[str, Any]
    query: str

    def url(self, **changes: int) -> str:
        """Its address, with these ids in place of the old ones."""
        path = url_for(self.endpoint, **{**self.arguments, **changes})
        return f"{path}?{self.query}" if self.query else path


def _tin_number(kept: Kept) -> str:
    """The tin that the form names. The first release kept no names, but its title begins with the tin."""
    if number := kept.names.get("tin"):
        return number
    in_title = _TIN_IN_TITLE.match(kept.what)
    return in_title[1] if in_title else ""


def _on_test(target: _Target, test: determinations.Test) -> Place:
    subject = f"tin {test['tin']}" if test["tin"] else f"specimen {test['specimen']}"
    return Place(
        words=f"on {subject}, which is {samples.title(test)} of {test['project']}",
        url=target.url(determination_id=test["id"]),
        link=url_for("determinations.show", determination_id=test["id"]),
    )


def _tests_by_name(lab: Lab, kept: Kept) -> list[determinations.Test]:
    """The test in the form's tin; or if it names no tin, those on its sample that have none."""
    if number := _tin_number(kept):
        test = lookup.test_in_tin(lab, number)
        if not test:
            raise Refusal(f"No test is under way in tin {number}. Start it again, with its earlier readings.")
        return [test]
    sample = kept.names.get("sample")
    project = kept.names.get("project")
    if not sample or not project:
        raise Refusal(f"It does not say which test it was for. {_BY_HAND}")
    tests = lookup.tests_with_no_tin(lab, project, sample)
    if not tests:
        raise Refusal(f"No such test is under way on {sample}. Start it again, with its earlier readings.")
    return tests


def _tests(lab: Lab, kept: Kept, target: _Target, ids_hold: bool) -> list[Place]:
    if ids_hold:
        return [_on_test(target, determinations.described(lab, target.arguments["determination_id"]))]
    tests = _tests_by_name(lab, kept)
    sample = kept.names.get("sample")
    project = kept.names.get("project")
    places = []
    for test in tests:
        is_same_sample = samples.title(test) == sample and test["project"] == project
        values = {"version": str(test["version"])}
        places.append(replace(_on_test(target, test), is_sure=is_same_sample and len(tests) == 1, values=values))
    return places


def _tins(lab: Lab, kept: Kept, target: _Target, ids_hold: bool) -> list[Place]:
    number = _tin_number(kept)
    tin = lab.get(tables.CONTAINERS, target.arguments["container_id"]) if ids_hold else lookup.tin(lab, number)
    if not tin:
        raise Refusal(f"There is no tin {number} in this lab. Add it under Tins.")
    url = target.url(container_id=tin["id"])
    return [Place(words=f"on tin {tin['number']}", url=url, link=url)]


def _instrument(lab: Lab, field_name: str, listed_as: str) -> EquipmentRow:
    instrument = lookup.instrument(lab, _INSTRUMENTS[field_name], listed_as)
    if not instrument:
        raise Refusal(f"This lab has no {field_name} “{listed_as}” in use. Add it under Equipment.")
    return instrument


def _balances(lab: Lab, kept: Kept, target: _Target, ids_hold: bool) -> list[Place]:
    if ids_hold:
        balance = lab.get(tables.EQUIPMENT, target.arguments["equipment_id"])
    elif "balance" in kept.names:
        balance = _instrument(lab, "balance", kept.names["balance"])
    else:
        raise Refusal(f"It does not say which balance it was for. {_BY_HAND}")
    url = target.url(equipment_id=balance["id"])
    return [Place(words=f"on {balance['name']}", url=url, link=url)]


def _projects(lab: Lab, kept: Kept, target: _Target, ids_hold: bool) -> list[Place]:
    listed_as = kept.names.get("project", "")
    if ids_hold and kept.value("project").isdecimal():
        project: ProjectRow | None = lab.get(tables.PROJECTS, int(kept.value("project")[:_MOST_ID_DIGITS]))
    elif listed_as:
        project = lookup.project(lab, listed_as)
    else:
        raise Refusal("It does not say which project it was for. Edit it, and choose one.")
    if not project:
        raise Refusal(f"There is no project {listed_as} in this lab. Add it, or edit the sample and choose another.")
    words = f"in {projects.title(project)}"
    values = {"project": str(project["id"])}
    if label := codes.unknown_label(lab, kept.value("code")):
        words += ", and take its label into use"
        values["answer"] = codes.answer_to_adopt(label)
    is_sure = ids_hold or projects.title(project) == listed_as
    return [Place(words=words, url=target.url(), link=target.url(), is_sure=is_sure, values=values)]


# How to find the places for a form, by its view. Every view that is `queueable` has an entry.
_Finder = Callable[[Lab, Kept, _Target, bool], list[Place]]
_FINDERS: dict[str, _Finder] = {
    "tins.weigh": _tins,
    "checks.daily": _balances,
    "field.site": _projects,
}


def _finders() -> dict[str, _Finder]:
    """By endpoint: those above, and the steps of every method."""
    finders = dict(_FINDERS)
    for pages in method_pages.every_methods_pages().values():
        for endpoint in pages.queueable_endpoints:
            finders[endpoint] = _tests
    return finders


def _target(url: str) -> _Target:
    try:
        address = urlsplit(url)
        endpoint, arguments = current_app.url_map.bind("").match(address.path, "POST")
    except (HTTPException, ValueError):
        endpoint = ""
    if endpoint not in _finders():
        raise Refusal(f"It is for a page that this lab does not have. {_BY_HAND}")
    return _Target(endpoint, dict(arguments), address.query)


def _with_instruments(lab: Lab, kept: Kept, place: Place) -> Place:
    """The place, with the form's instruments found by name. If one has no name, it says what the id now means."""
    for name, kinds in _INSTRUMENTS.items():
        if not kept.value(name):
            continue
        if name in kept.names:
            instrument = _instrument(lab, name, kept.names[name])
            place = replace(place, values={**place.values, name: str(instrument["id"])})
            continue
        in_use = {str(row["id"]): row["name"] for row in instruments.in_use(lab, *kinds)}
        if kept.value(name) not in in_use:
            raise Refusal(f"It does not say which {name} was used. {_BY_HAND}")
        place = replace(place, words=f"{place.words}, using {in_use[kept.value(name)]}", is_sure=False)
    return place


def find(lab: Lab, kept: Kept, ids_hold: bool) -> list[Place]:
    """The places where the form could be saved. If there is none, it raises a `Refusal` that says what to do first."""
    target = _target(kept.url)
    places = _finders()[target.endpoint](lab, kept, target, ids_hold)
    if ids_hold:
        return places
    return [_with_instruments(lab, kept, place) for place in places]
