"""A device talking to a real server over HTTP."""

import http.client
from urllib.parse import urlencode, urlsplit

import lxml.html

from tests.support.visitor import sign_in_cookie


class Remote:
    def __init__(self, url, app, login="technician"):
        self.connection = http.client.HTTPConnection("127.0.0.1", urlsplit(url).port, timeout=120)
        self.cookie = "=".join(sign_in_cookie(app, login))
        self.token = lxml.html.fromstring(self.send("GET", "/more")[1]).xpath("//*[@name='csrf_token']/@value")[0]

    def send(self, method, path, body=None, **headers):
        self.connection.request(method, path, body, {"Cookie": self.cookie, **headers})
        self.reply = reply = self.connection.getresponse()
        content = reply.read()
        if cookie := reply.getheader("Set-Cookie"):
            self.new_cookie = cookie.partition(";")[0]
            self.cookie = self.cookie if hasattr(self, "token") else self.new_cookie  # keeping it would pile up flashes
        return reply.status, content

    def encode(self, **fields):
        return urlencode({"csrf_token": self.token, **fields})

    def post(self, path, **fields):
        return self.send("POST", path, self.encode(**fields), **{"Content-Type": "application/x-www-form-urlencoded"})

    def weigh(self, test, grams):
        """A moist weighing done again, which a test takes any number of times. The mass is also the key."""
        return self.post(f"/determinations/{test}/moist?again=1", key=f"{test} {grams}", mass=grams, balance=1)[0]
