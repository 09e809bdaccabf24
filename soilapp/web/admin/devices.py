"""Connecting a phone or tablet, and keeping it on HTTPS where the lab requires that."""

from flask import Blueprint, Flask, abort, current_app, g, request, url_for
from flask.sessions import SecureCookieSessionInterface, SessionMixin
from werkzeug import Response

from soilapp.documents.labels import qr_svg
from soilapp.errors import Displaced, Refusal
from soilapp.hosting import certificates, network
from soilapp.lab.admin import settings
from soilapp.lab.core.context import Action
from soilapp.web.core import access, current, queued
from soilapp.web.core.fields import Form, Tick
from soilapp.web.core.pages import form_page, page, redirect
from soilapp.web.core.responses import download

blueprint = Blueprint("devices", __name__)
_OPEN_TO_HTTP = ("static", "devices.connect", "devices.authority", "hosting.health")


class HttpsForm(Form):
    require_https = Tick(
        "Require HTTPS", "Plain HTTP then leads to HTTPS, so every device must trust the certificate first."
    )


def _secure_address(host: str) -> str | None:
    site = current.site()
    if site.behind_proxy:
        return network.url("https", host, None)
    if site.https:
        return network.url("https", host, site.https_port)
    return None


def outbox_page(secure: str | None = None) -> Response:
    """The list of what waits on the device. It names nobody, since the service worker keeps it for everyone."""
    g.for_anyone = True
    return page("outbox/outbox.html", secure=secure)


def insist_on_https() -> Response | None:
    """Turn a plain request away, if the lab requires HTTPS.

    A server that was started without HTTPS cannot require it; that is also the way back in.
    """
    if request.is_secure or request.endpoint in _OPEN_TO_HTTP or queued.is_queued():
        return None
    if not current.lab().settings["require_https"]:
        return None
    secure = _secure_address(network.host_of(request.host))
    if not secure:
        return None
    if request.method == "POST" or "HX-Request" in request.headers:
        abort(403, f"This lab now requires HTTPS. Open {secure} and carry on there.")
    if "soilapp_unsent" in request.cookies or request.endpoint == "offline.outbox":  # each origin has its own outbox
        return outbox_page(secure)
    return redirect(secure + access.here())


class Sessions(SecureCookieSessionInterface):
    def should_set_cookie(self, app: Flask, session: SessionMixin) -> bool:
        """The outbox sends in the background. Its reply must not bring back the cookie of the person before."""
        return not queued.is_queued() and super().should_set_cookie(app, session)

    def get_cookie_secure(self, app: object) -> bool:
        try:
            return request.is_secure and bool(current.lab().settings["require_https"])
        except Displaced:
            return True  # the reply that says so must still go out


def _authority() -> certificates.Signed | None:
    """The server's own certificate authority, unless its certificate comes from elsewhere or it has none."""
    site = current.site()
    if not site.https or site.cert or site.behind_proxy:
        return None
    return certificates.authority_in(current_app.config["FOLDER"].tls)


@blueprint.get("/connect")
@access.public
def connect() -> Response:
    host = network.host_of(request.host)
    if network.is_loopback(host):
        host = current.site().hosts()[0]
    authority = _authority()
    secure = _secure_address(host)
    if not secure and request.is_secure:
        secure = request.host_url.rstrip("/")
    plain = network.url("http", host, current.site().port)
    # A device that has yet to trust the authority can only begin over plain HTTP.
    first = plain + url_for(".connect") if authority else (secure or plain)
    return page(
        "admin/connect.html",
        first=first,
        qr=qr_svg(first)[0],
        secure=secure,
        fingerprint=certificates.fingerprint(authority) if authority else None,
        covered=sorted(authority.hosts()) if authority else [],
    )


@blueprint.get("/connect/authority.crt")
@access.public
def authority() -> Response:
    signed = _authority()
    if not signed:
        abort(404)
    return download(certificates.public_certificate(signed), "soilapp.crt", "application/x-x509-ca-cert", inline=True)


@blueprint.route("/settings/https", methods=["GET", "POST"])
@access.requires("manager")
def https() -> Response:
    lab = current.lab()
    form = HttpsForm(lab.settings)
    back = access.safe_next(url_for("home.more"))

    def work(act: Action) -> str:
        if form.require_https.data and not request.is_secure:
            raise Refusal(
                "Open this page over HTTPS first, so that you cannot lock yourself out. See Connect a device."
            )
        settings.edit(act, **form.values())
        return back

    return form_page("HTTPS", form, work, version=lab.settings["version"], back=back)
