"""The yardstick: Flask on the same server and the same database settings, reading or committing one row.

`/tap/0` is the least page that htmx can turn: a link and a focused field.
"""

import sys
import threading
from pathlib import Path

from flask import Flask, render_template, request
from jinja2 import DictLoader

from soilapp import resources
from soilapp.hosting.server import Server
from soilapp.store.folder import Folder

folder = Folder(Path(sys.argv[1]))
app = Flask(__name__, static_folder=resources.STATIC)
app.jinja_loader = DictLoader({"row.html": "<!doctype html><h1>{{ row.id }}</h1><p>{{ row.value }}</p>"})


@app.route("/", methods=["GET", "POST"])
def row() -> str:
    db = folder.borrow()
    if request.method == "POST":
        with db.writing():
            db.run("INSERT INTO things (value) VALUES (?)", request.form["value"])
    latest = db.one("SELECT * FROM things ORDER BY id DESC LIMIT 1")
    folder.give_back(db)
    return render_template("row.html", row=latest)


@app.get("/tap/<int:side>")
def tap(side: int) -> str:
    other_side = 1 - side
    return (
        """<!doctype html><html><head><meta name="htmx-config" content='{"defaultSettleDelay": 0}'>"""
        '<script src="/static/vendor/htmx.org/htmx.min.js"></script></head>'
        '<body hx-boost:inherited="target:#page select:#page swap:outerHTML">'
        f'<div id="page"><a href="/tap/{other_side}">Turn</a><input autofocus></div></body></html>'
    )


folder.borrow().executescript(
    "CREATE TABLE things (id INTEGER PRIMARY KEY, value); INSERT INTO things VALUES (1, '145.00')"
)
port = Server(app, "127.0.0.1", 0).listen()
print(port, flush=True)
threading.Event().wait()  # until the benchmark ends this process
