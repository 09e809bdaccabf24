"""Which tray this device is working through. It decides where a save leads, and ends at the home page."""

from typing import Literal

from flask import session, url_for

Run = Literal["tare", "moist", "dry", "arrivals"]
NAMES: dict[Run, str] = {
    "tare": "Weigh empty tins",
    "moist": "Weigh moist",
    "dry": "Weigh dry",
    "arrivals": "Receive expected samples",
}


def running() -> Run | None:
    run: Run | None = session.get("run")
    return run if run in NAMES else None


def begin(run: Run) -> None:
    # Setting it to what it already is would still send a new cookie.
    if session.get("run") != run:
        session["run"] = run


def put_first(first_id: int, last_id: int) -> None:
    """Have this run list these samples before any others that are waiting. They have just been received."""
    session["samples_first"] = [first_id, last_id]


def begin_with_project(project_id: int) -> None:
    """Have this run list this project's samples first. Any other can still be scanned."""
    session["run_project"] = project_id


def project_id() -> int | None:
    """The project that the run was begun for, if it was."""
    begun_for: int | None = session.get("run_project")
    return begun_for


def comes_first(sample_id: int) -> bool:
    first_id, last_id = session.get("samples_first", (0, 0))
    return bool(first_id <= sample_id <= last_id)


def end() -> None:
    for name in ("run", "selecting", "samples_first", "run_project"):
        if name in session:
            del session[name]


def after(run: Run, otherwise: str, last: int | None = None) -> str:
    """Where a save leads: back to "scan the next" if that run is on. `last` is the id of what was just saved."""
    if running() == run:
        return url_for("trays.run", run=run, last=last)
    return otherwise
