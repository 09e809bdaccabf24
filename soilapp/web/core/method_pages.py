"""What the rest of the web app needs from each method's pages. Each method fills in one `MethodPages`.

The registry in `web/procedures` lies above most of the areas that ask, so they find it through the app.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol, Unpack

from flask import Blueprint, Flask, current_app, url_for
from werkzeug import Response

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.procedures.statement import Statement
from soilapp.store.rows.determinations import DeterminationRow, SpecimenAnswers


class _BeginsTin(Protocol):
    def __call__(self, act: Action, whole_id: int, tin_text: str, /, **answers: Unpack[SpecimenAnswers]) -> int: ...


@dataclass(frozen=True, kw_only=True)
class TinForWhole:
    """How a method borrows the page that selects a water content specimen, to put some of its own specimen in a tin.

    That page's address then names the whole test, in a parameter that is called by the method's key.
    """

    begin: _BeginsTin  # begins the tin's test as a part of the whole, and gives its id
    guidance: Callable[[Lab, int], str]  # what to show above the questions, given the whole test's id
    wrong_sample: str  # the refusal, if the whole test is not on the sample in the address


@dataclass(frozen=True, kw_only=True)
class FiguresCard:
    """The card of figures at the top of a data sheet. It is drawn even if the test has no result yet."""

    template: str  # it is given `test`, the statement as `result`, and `figures`
    values: Callable[[Lab, DeterminationRow, Statement], object]  # works out `figures`


@dataclass(frozen=True, kw_only=True)
class MethodPages:
    blueprints: tuple[Blueprint, ...]
    begin_endpoint: str  # the page that begins a test. It takes a `sample_id`
    next_step: Callable[[int], Response]  # draws the page for an open test's next step, given its id

    # Its views that are `queueable`. Each takes a `determination_id`.
    queueable_endpoints: tuple[str, ...] = ()

    # Without one of its own, the data sheet lists its quantities and links its parts.
    figures_card: FiguresCard | None = None

    # The page that corrects its specimen, which takes a `determination_id`.
    # Without one, the description and the depth within the sample can be corrected.
    correct_specimen_endpoint: str | None = None

    tin_for_whole: TinForWhole | None = None


def install(app: Flask, registry: Mapping[str, MethodPages]) -> None:
    app.extensions["method_pages"] = registry
    for pages in registry.values():
        for blueprint in pages.blueprints:
            app.register_blueprint(blueprint)


def every_methods_pages() -> Mapping[str, MethodPages]:
    """By the method's key."""
    registry: Mapping[str, MethodPages] = current_app.extensions["method_pages"]
    return registry


def pages_of(method: str) -> MethodPages:
    return every_methods_pages()[method]


def begin_url(method: str, sample_id: int) -> str:
    return url_for(pages_of(method).begin_endpoint, sample_id=sample_id)
