"""What the rest of the web app needs from each method's pages. Each method fills in one `MethodPages`.

The registry in `web/procedures` lies above most of the areas that ask, so they find it through the app.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from flask import Blueprint, Flask, current_app, url_for
from werkzeug import Response


@dataclass(frozen=True, kw_only=True)
class MethodPages:
    blueprints: tuple[Blueprint, ...]
    begin_endpoint: str  # the page that begins a test. It takes a `sample_id`
    next_step: Callable[[int], Response]  # draws the page for an open test's next step, given its id

    # Its views that are `queueable`. Each takes a `determination_id`.
    queueable_endpoints: tuple[str, ...] = ()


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
