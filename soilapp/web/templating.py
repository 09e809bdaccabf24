"""The filters and globals that templates may call."""

import json
import secrets
from collections.abc import Iterable
from datetime import date, datetime
from functools import cache
from typing import Any

from flask import Flask, g, request, url_for

from soilapp.lab.determinations import determinations
from soilapp.lab.outbox import bookmarks
from soilapp.lab.procedures.statement import StatedFinding
from soilapp.lab.results import report_states, reports
from soilapp.lab.results.progress import stages
from soilapp.lab.results.report_states import ReportState
from soilapp.lab.samples import projects, rapid_values, requests, samples
from soilapp.methods.catalogue import METHODS, is_doubt, method_names
from soilapp.methods.findings import Finding
from soilapp.text.dates import show_date
from soilapp.text.label_codes import show_code
from soilapp.text.rounding import duration, plain
from soilapp.web.core import access, current, method_pages, queued, runs
from soilapp.web.core.wording import counted, plural, show_result
from soilapp.web.outbox import held
from soilapp.web.results.statuses import true_status


def clock(at: datetime | str | None) -> str:
    """`14:20` today, `Tue 14:20` within the week, otherwise in full."""
    if not at:
        return ""
    lab = current.lab()
    local = lab.local(at)
    days = abs((local.date() - lab.today).days)
    if days == 0:
        return f"{local:%H:%M}"
    if days < 6:
        return f"{local:%a %H:%M}"
    return lab.show_time(at)


def _full_time(at: datetime | str | None) -> str:
    return current.lab().show_time(at)


def time_left(at: datetime | str) -> str:
    """How long it is until then."""
    lab = current.lab()
    return duration(lab.local(at).astimezone(lab.now.tzinfo) - lab.now)


def age(at: datetime) -> str:
    """How long ago it was: in days, once that is two or more."""
    span = current.lab().now - at
    return f"{span.days} days" if span.days > 1 else duration(span)


def is_past(at: datetime | str | None) -> bool:
    if not at:
        return False
    lab = current.lab()
    return lab.local(at) <= lab.now


def _is_before_today(on: str) -> bool:
    return on < current.lab().today.isoformat()


def day(on: date | str | None) -> str:
    if not on:
        return ""
    if isinstance(on, str):
        on = date.fromisoformat(on)
    return show_date(on)


def _doubts_first(findings: Iterable[Finding | StatedFinding]) -> list[Finding | StatedFinding]:
    """The findings, with any doubt about the result first: it must be seen before the soil is thrown away."""
    doubts = []
    others = []
    for finding in findings:
        code = finding.code if isinstance(finding, Finding) else finding["code"]
        if is_doubt(code):
            doubts.append(finding)
        else:
            others.append(finding)
    return doubts + others


def _fixed_url(endpoint: str) -> str:
    """The address of a page that takes no arguments. `install` caches it, since every page links to several.

    Give the endpoint in full: a relative one, such as `.index`, would be cached for the wrong blueprint.
    """
    return url_for(endpoint)


def this_page(**changes: str | int | None) -> str:
    """The address of this page, with some of its query changed."""
    arguments: dict[str, Any] = {}  # Any, because url_for has keywords of its own, of several types
    for name, value in request.args.items():
        if name.isalpha() and name != "endpoint":  # url_for would take `endpoint` or `_external` as its own
            arguments[name] = value
    arguments.update(request.view_args or {})
    arguments.update(changes)
    return url_for(request.endpoint or "home.index", **arguments)


def for_the_outbox() -> dict[str, object]:
    """Who the server vouches for, and its clock. The service worker takes the clock out of a page that it keeps."""
    if g.get("failed") or g.get("for_anyone"):
        return {}
    lab = current.lab()
    account = current.account()
    attributes = {"data-now": int(lab.clock().timestamp() * 1000), "data-zone": lab.settings["time_zone"]}
    if account:
        attributes["data-user-id"] = account["id"]
        attributes["data-user-name"] = account["name"]
        attributes["data-token"] = queued.author_token(lab, account, current.device())
    return attributes


def _bookmark() -> str:
    """The lab's latest bookmark, which every form carries. It is read once for a page."""
    if "bookmark" not in g:
        g.bookmark = bookmarks.latest(current.lab())
    return str(g.bookmark)


def _new_key() -> str:
    """A key for one form, by which the lab knows it if it is sent twice."""
    return secrets.token_urlsafe(16)


def install(app: Flask) -> None:
    app.jinja_env.filters.update(
        age=age,
        clock=clock,
        time_left=time_left,
        is_past=is_past,
        day=day,
        counted=counted,
        plural=plural,
        plain=plain,
        doubts_first=_doubts_first,
        code=show_code,
        status_name=determinations.status_name,
        true_status=true_status,
        report_number=reports.reference,
        listed_report_state=report_states.listed_state,
        is_before_today=_is_before_today,
        sample_title=samples.title,
        sample_depth=samples.depth_shown,
        project_title=projects.title,
        as_attribute=json.dumps,  # unlike `tojson`, it is then escaped for double quotes
        time=_full_time,
    )
    app.jinja_env.globals.update(
        g=g,
        request=request,
        for_the_outbox=for_the_outbox,
        bookmark=_bookmark,
        names_of=held.names_of,
        NO_DATE=requests.NO_DATE,
        running=runs.running,
        user=current.user,
        may=access.may,
        here=access.here,
        fixed_url=cache(_fixed_url),
        this_page=this_page,
        new_key=_new_key,
        METHODS=METHODS,
        STAGE_NAMES=stages.STAGE_NAMES,
        ReportState=ReportState,
        show_result=show_result,
        method_names=method_names,
        begin_url=method_pages.begin_url,
        RAPID_METHODS=rapid_values.METHODS,
    )
