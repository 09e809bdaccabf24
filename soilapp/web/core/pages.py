"""The two things that a view does: send a form's action to the lab, and draw a page."""

import hashlib
from collections.abc import Callable
from typing import Any

from flask import Response, flash, g, make_response, render_template, request
from flask import redirect as flask_redirect
from werkzeug import Response as Reply

from soilapp.errors import Conflict, Missing, Question, Refusal
from soilapp.lab.admin.people import Throttled
from soilapp.lab.core.context import Action, Envelope
from soilapp.lab.perform import earlier_outcome, perform
from soilapp.store.audit import canonical
from soilapp.store.database import Row
from soilapp.web.core import current, queued
from soilapp.web.core.fields import Form, integer

Work = Callable[[Action], str]
# The digest is of what the form says. It is stored, so secrets stay out of it too.
_UNDIGESTED = ("csrf_token", "key", "bookmark", "password", "current_password", "pin")


def redirect(location: str) -> Reply:
    return flask_redirect(location, 303)


def status_of(refusal: Refusal) -> int:
    return {Missing: 404, Conflict: 409, Throttled: 429}.get(type(refusal), 422)


def envelope() -> Envelope:
    contents = sorted((name, values) for name, values in request.form.lists() if name not in _UNDIGESTED)
    for name, upload in request.files.items(multi=True):
        contents.append((name, [hashlib.sha256(upload.read()).hexdigest()]))
        upload.seek(0)
    user, late = current.user(), g.get("queued")
    return Envelope(
        user_id=user["id"] if user else None,
        device=current.device(),
        key=request.form.get("key", "")[:64],
        digest=hashlib.sha256(canonical([request.path, contents]).encode()).hexdigest()[:32],
        version=integer("version"),
        happened_at=late and late.happened_at,
        time_doubt=late.doubt if late else "",
        decision=late.decision if late else "",
        answers=frozenset(request.form.getlist("answer")),
    )


def refuse(refusal: Refusal, form: Form | None = None) -> None:
    """Have the next page show this, beside its field if the form has it."""
    g.status = status_of(refusal) if not isinstance(refusal, Missing) else 422
    if isinstance(refusal, Question):
        g.question = refusal
    if form and refusal.field in form:
        form[refusal.field].errors = [refusal.message]
    else:
        g.refusal = refusal.message


def _not_saved(refusal: Refusal, form: Form | None) -> Reply | None:
    """The outbox gets the reason as its reply. A person gets the page again, which also tells their outbox."""
    if form:
        queued.note_faulty_fields(form)
    if "queued" in g:
        return queued.refused(refusal)
    g.not_saved = refusal
    return None


def submit(form: Form | None, work: Work, say: str | None = None, on: tuple[str, Row] | None = None) -> Reply | None:
    """On a POST, do `work` once and go where it says. Otherwise None, and `page` shows whatever was wrong.

    `on` is a record whose change since the form was opened matters more than any fault in the fields.
    """
    if request.method != "POST":
        return None

    actions: list[Action] = []

    def done(act: Action) -> list[str]:
        actions.append(act)
        return [work(act), say if say is not None else act.said[-1] if act.said else ""]

    try:
        sent = envelope()
        if not earlier_outcome(current.lab(), sent) and form and not form.validate():
            if on:
                Action(current.lab(), sent).expect(*on)
            g.status = 422
            faults = " ".join(errors[0] for errors in form.errors.values())
            return _not_saved(g.get("question") or Refusal(faults), form)
        location, message = perform(current.lab(), sent, done)
    except Refusal as refusal:
        refuse(refusal, form)
        return _not_saved(refusal, form)
    if actions and (lapsed := len(actions[0].lapsed)):
        approvals = "1 result is" if lapsed == 1 else f"{lapsed} results are"
        message = f"{message.rstrip('.')}. {approvals} no longer approved.".removeprefix(". ")
    if "queued" in g:
        return queued.saved(location, message)
    if message:
        flash(message)
    return queued.saved(location, message) if queued.is_first_try() else redirect(location)


def page(template: str, **context: Any) -> Response:
    # To htmx a form with its errors is just the next page; an error status would only litter the console.
    status = 200 if "HX-Request" in request.headers else g.get("status", 200)
    return make_response(render_template(template, **context), status)


def form_page(title: str, form: Form, work: Work, button: str = "Save", **context: Any) -> Reply:
    """A page that is one form. `context` may hold `intro`, `back`, `version` and `template`."""
    template = context.pop("template", "core/form.html")
    return submit(form, work) or page(template, title=title, form=form, button=button, **context)


def button(work: Work, back: str, say: str | None = None) -> Reply:
    """An action with no fields of its own. A refusal or a question gets a page to itself."""
    return submit(None, work, say) or page("core/refused.html", back=back)
