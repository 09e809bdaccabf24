"""Which tray this device is working through. It decides where a save leads, and ends at the home page."""

from flask import session, url_for

NAMES = {"tare": "Weigh empty tins", "moist": "Weigh moist", "dry": "Weigh dry", "arrivals": "Receive expected samples"}


def running() -> str | None:
    run = session.get("run")
    return str(run) if run in NAMES else None


def begin(run: str) -> None:
    if session.get("run") != run:
        session["run"] = run


def end() -> None:
    for name in ("run", "selecting"):
        if name in session:
            del session[name]


def after(run: str, otherwise: str, last: int | None = None) -> str:
    """Back to "scan the next" if that run is on."""
    return url_for("trays.run", run=run, last=last) if running() == run else otherwise
