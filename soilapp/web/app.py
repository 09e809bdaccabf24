"""Making the Flask app: its settings, its hooks and its blueprints."""

import hashlib
from collections.abc import Iterable
from datetime import timedelta
from importlib import import_module
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask
from werkzeug.middleware.proxy_fix import ProxyFix

from soilapp import resources
from soilapp.hosting.running import Site
from soilapp.lab.core.context import Clock, system_clock
from soilapp.lab.perform import visit
from soilapp.store.folder import Folder
from soilapp.web import templating
from soilapp.web.admin import devices
from soilapp.web.core import access, assets, current, errors, responses

# The modules that have a `blueprint`.
AREAS = (
    "admin.accounts",
    "admin.devices",
    "admin.people",
    "admin.profiles",
    "admin.settings",
    "admin.switching",
    "bench.ovens",
    "bench.paper",
    "bench.scan",
    "bench.trays",
    "determinations.determinations",
    "determinations.tins",
    "determinations.weighing",
    "equipment.checks",
    "equipment.doubts",
    "equipment.instruments",
    "equipment.storage_temperatures",
    "exchange.exports",
    "exchange.imports",
    "home.home",
    "integrity.backups",
    "integrity.upgrade",
    "outbox.held",
    "outbox.offline",
    "procedures.density.steps",
    "procedures.water_content.specimens",
    "procedures.water_content.steps",
    "results.corrections",
    "results.office",
    "results.reports",
    "results.review",
    "samples.labels",
    "samples.on_site",
    "samples.photos",
    "samples.projects",
    "samples.receiving",
    "samples.samples",
)
SIGN_IN_LASTS = timedelta(days=14)
LARGEST_FORM = 1_000_000


def _whole_bodies_only(app: WSGIApplication) -> WSGIApplication:
    """Cheroot sets this key even when it is false. Werkzeug then takes a body that was cut short for a whole one."""

    def checked(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not environ.get("wsgi.input_terminated"):
            environ.pop("wsgi.input_terminated", None)
        return app(environ, start_response)

    return checked


def create_app(folder: Folder, clock: Clock = system_clock, site: Site | None = None) -> Flask:
    app = Flask("soilapp", template_folder=resources.TEMPLATES, static_folder=None)
    with visit(folder, clock):
        pass  # which finishes an upgrade, before any page is served
    secret = folder.secret()
    app.config.update(
        FOLDER=folder,
        CLOCK=clock,
        SITE=site or Site(),
        SECRET_KEY=secret,
        # Cookies ignore ports, so two labs on one machine need two names.
        SESSION_COOKIE_NAME=f"soilapp_{hashlib.sha256(secret.encode()).hexdigest()[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=SIGN_IN_LASTS,
        MAX_CONTENT_LENGTH=LARGEST_FORM,
        MAX_FORM_PARTS=2000,
        MAX_FORM_MEMORY_SIZE=LARGEST_FORM,
        WTF_CSRF_TIME_LIMIT=None,  # a tablet stays open overnight
        WTF_CSRF_CHECK_DEFAULT=False,  # `access` checks, once it knows who is asking
    )
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.wsgi_app = _whole_bodies_only(app.wsgi_app)  # type: ignore[method-assign,assignment]
    if site and site.behind_proxy:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=1, x_proto=1, x_host=1)  # type: ignore[method-assign]
    app.session_interface = devices.Sessions()
    app.before_request(devices.insist_on_https)
    for part in (current, access, assets, errors, templating, responses):
        part.install(app)
    for area in AREAS:
        app.register_blueprint(import_module(f"soilapp.web.{area}").blueprint)
    return app
