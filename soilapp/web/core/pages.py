"""The two things that a view does: send a form's action to the lab, and draw a page."""

import hashlib
from collections.abc import Callable
from typing import overload

from flask import Response, flash, g, make_response, render_template, request
from flask import redirect as flask_redirect
from werkzeug import Response as Reply

from soilapp.errors import Conflict, Missing, Question, Refusal
from soilapp.lab.admin.people import Throttled
from soilapp.lab.core.context import Action, Envelope, Versioned
from soilapp.lab.perform import earlier_outcome, perform
from soilapp.store.audit import canonical
from soilapp.store.rows.core import AuditSubject
from soilapp.web.core import current, queued
from soilapp.web.core.fields import Form, integer

Work = Callable[[Action], str]  # it does what a form asks, and gives the address to go to next
# The digest is of what the form says. It is stored, so secrets stay out of it too.
_UNDIGESTED = ("csrf_token", "key", "bookmark", "password", "current_password", "pin")
_STATUSES: dict[type[Refusal], int] = {Missing: 404, Conflict: 409, Throttled: 429}


def redirect(location: str) -> Reply:
    return flask_redirect(location, 303)


def status_of(refusal: Refusal) -> int:
    return _STATUSES.get(type(refusal), 422)


def _digest_of_form() -> str:
    contents = sorted((name, values) for name, values in request.form.lists() if name not in _UNDIGESTED)
    for name, upload in request.files.items(multi=True):
        contents.append((name, [hashlib.sha256(upload.read()).hexdigest()]))
        upload.seek(0)
    return hashlib.sha256(canonical([request.path, contents]).encode()).hexdigest()[:32]


def envelope() -> Envelope:
    """Who sent this request's form, from which device and when, and which questions they have answered."""
    digest = _digest_of_form()
    user = current.user()
    from_outbox: queued.Queued | None = g.get("queued")
    return Envelope(
        user_id=user["id"] if user else None,
        device=current.device(),
        key=request.form.get("key", "")[:64],
        digest=digest,
        version=integer("version"),
        happened_at=from_outbox.happened_at if from_outbox else None,
        time_doubt=from_outbox.doubt if from_outbox else "",
        decision=from_outbox.decision if from_outbox else "",
        answers=frozenset(request.form.getlist("answer")),
    )


def was_pressed(name: str) -> bool:
    """Whether the form was sent with the button of this name, or with the answer to a question that it raised."""
    answered = len(request.form.getlist("answer"))
    is_an_answer_to_it = request.form.get("pressed") == f"{name} {answered}"
    if name in request.form or is_an_answer_to_it:
        g.pressed = f"{name} {answered + 1}"  # a question sends this back, and any other button leaves it one short
        return True
    return False


def refuse(refusal: Refusal, form: Form | None = None) -> None:
    """Have the next page show this refusal, beside its field if the form has it."""
    g.status = 422 if isinstance(refusal, Missing) else status_of(refusal)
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


def _saved(location: str, message: str) -> Reply:
    """The outbox gets JSON. A person who is waiting also sees the message on their next page."""
    if "queued" in g:
        return queued.saved(location, message)
    if message:
        flash(message)
    if queued.is_first_try():
        return queued.saved(location, message)
    return redirect(location)


def _refusal_of_fields(form: Form) -> Refusal:
    """The question that a field has asked, or else the first error of each field."""
    question: Question | None = g.get("question")
    if question:
        return question
    return Refusal(" ".join(errors[0] for errors in form.errors.values()))


def _with_lapsed_approvals(message: str, lapsed: int) -> str:
    """The message, followed by how many approvals the action ended."""
    if not lapsed:
        return message
    results_are = "1 result is" if lapsed == 1 else f"{lapsed} results are"
    return f"{message.rstrip('.')}. {results_are} no longer approved.".removeprefix(". ")


def submit(
    form: Form | None, work: Work, say: str | None = None, on: tuple[AuditSubject, Versioned] | None = None
) -> Reply | None:
    """On a POST, do `work` once and go where it says. Otherwise None, and `page` shows whatever was wrong.

    `say` is shown afterwards, in place of the action's last audit entry.
    `on` is a record whose change since the form was opened matters more than any fault in the fields.
    """
    if request.method != "POST":
        return None

    action: Action | None = None  # stays None if this form was saved before, and is only being sent again

    def work_and_message(act: Action) -> list[str]:
        nonlocal action
        action = act
        location = work(act)
        if say is not None:
            return [location, say]
        return [location, act.said[-1] if act.said else ""]

    try:
        sent = envelope()
        was_saved_before = earlier_outcome(current.lab(), sent)
        if not was_saved_before and form and not form.validate():
            if on:
                subject, row = on
                Action(current.lab(), sent).expect(subject, row)
            g.status = 422
            return _not_saved(_refusal_of_fields(form), form)
        location, message = perform(current.lab(), sent, work_and_message)
    except Refusal as refusal:
        refuse(refusal, form)
        return _not_saved(refusal, form)
    if action is not None:
        message = _with_lapsed_approvals(message, len(action.lapsed))
    return _saved(location, message)


def page(template: str, **context: object) -> Response:
    """Draw a template, with the status of whatever this request has refused."""
    # To htmx a form with its errors is just the next page; an error status would only litter the console.
    status = 200 if "HX-Request" in request.headers else g.get("status", 200)
    return make_response(render_template(template, **context), status)


# The two overloads let mypy refuse an unknown keyword, unless the page has a template of its own to read it.
@overload
def form_page(
    title: str,
    form: Form,
    work: Work,
    button: str = "Save",
    *,
    intro: str | None = None,
    back: str | None = None,
    version: int | None = None,
    wide: bool = False,
) -> Reply: ...


@overload
def form_page(
    title: str,
    form: Form,
    work: Work,
    button: str = "Save",
    *,
    intro: str | None = None,
    back: str | None = None,
    version: int | None = None,
    wide: bool = False,
    template: str,
    **context: object,
) -> Reply: ...


def form_page(
    title: str,
    form: Form,
    work: Work,
    button: str = "Save",
    *,
    intro: str | None = None,
    back: str | None = None,
    version: int | None = None,
    wide: bool = False,
    template: str = "core/form.html",
    **context: object,
) -> Reply:
    """A page that is one form: it does `work` when the form is sent, and otherwise draws the form.

    `back` is where “Go back” leads, and `version` is that of the record being edited.
    `context` is for a `template` that extends core/form.html.
    """
    if saved := submit(form, work):
        return saved
    return page(
        template, title=title, form=form, button=button, intro=intro, back=back, version=version, wide=wide, **context
    )


def button(work: Work, back: str, say: str | None = None) -> Reply:
    """An action with no fields of its own. A refusal or a question gets a page to itself."""
    return submit(None, work, say) or page("core/refused.html", back=back)
