"""Makes every page keep a list of its uncaught errors, since WebKit's driver has no way to report them."""

from pathlib import Path

from werkzeug.middleware.shared_data import SharedDataMiddleware

SCRIPT = Path(__file__).with_name("note_errors.js")
SCRIPT_URL = "/static/note_errors.js"  # under /static, so that the service worker keeps it for offline pages
READ_ERRORS = "return JSON.parse(localStorage.getItem('uncaught errors') ?? '[]');"


def note_page_errors(app):
    """Adds the script to each of the app's pages. Call this before the app has served anything."""
    app.wsgi_app = SharedDataMiddleware(app.wsgi_app, {SCRIPT_URL: str(SCRIPT)})

    @app.after_request
    def add_script(response):
        if response.mimetype == "text/html":
            page = response.get_data(as_text=True)
            response.set_data(page.replace("<head>", f'<head><script src="{SCRIPT_URL}"></script>', 1))
        return response
