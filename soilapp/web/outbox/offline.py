"""What lets the app open with no network: the outbox's page, the service worker and the manifest."""

import json

from flask import Blueprint, jsonify, url_for
from werkzeug import Response

from soilapp import __version__
from soilapp.resources import STATIC
from soilapp.web.admin.devices import outbox_page
from soilapp.web.core import access, assets

blueprint = Blueprint("offline", __name__)
_FETCHED_WHEN_NEEDED = ("vendor/barcode-detector/", "vendor/zxing-wasm/")
_SENT_WITHIN_APP_CSS = "css/"


@blueprint.get("/outbox")
@access.public
def outbox() -> Response:
    """The page of unsent work. All that it shows is on the device, so it needs no sign-in and may be kept offline."""
    return outbox_page()


@blueprint.get("/sw.js")
@access.public
def service_worker() -> Response:
    """The worker's script, headed by the name of this release's cache and the files to keep in it."""
    kept = [
        assets.url(name)
        for name in assets.names()
        if name.endswith((".js", ".css", ".svg")) and not name.startswith((*_FETCHED_WHEN_NEEDED, _SENT_WITHIN_APP_CSS))
    ]
    release = json.dumps({"cache": f"soilapp {__version__} {assets.version()}", "files": kept})
    script = (STATIC / "sw.js").read_text(encoding="utf-8")
    return Response(f"const RELEASE = {release};\n{script}", mimetype="text/javascript")


@blueprint.get("/manifest.json")
@access.public
def manifest() -> Response:
    icons = [
        {
            "src": assets.url(f"icon-{size}.png"),
            "sizes": f"{size}x{size}",
            "type": "image/png",
            "purpose": "any maskable",
        }
        for size in (192, 512)
    ]
    return jsonify(
        name="soilapp",
        start_url="/",
        scope="/",
        display="standalone",
        background_color="#f4f5f3",
        theme_color="#0b6b63",
        icons=icons,
        shortcuts=[{"name": "In the field", "url": url_for("field.site")}],
    )
