"""A device talking to a real server over HTTP."""

import http.client
from urllib.parse import urlencode, urlsplit

import lxml.html

from tests.support.visitor import sign_in_cookie


class Remote:
    def __init__(self, url, app, login="technician"):
        self.connection = http.client.HTTPConnection("127.0.0.1", urlsplit(url).port, timeout=120)
        self.cookie = "=".join(sign_in_cookie(app, login))
        self.new_cookie = None
        _, page = self.send("GET", "/more")
        self.token = lxml.html.fromstring(page).xpath("//*[@name='csrf_token']/@value")[0]
        if self.new_cookie:  # the token is good only with this cookie
            self.cookie = self.new_cookie

    def send(self, method, path, body=None, **headers):
        """Returns the status and the body, and leaves the whole response in `reply`.

        A cookie that the server sets is put in `new_cookie` and not sent back, or flashed messages would pile up in it.
        """
        self.connection.request(method, path, body, {"Cookie": self.cookie, **headers})
        self.reply = self.connection.getresponse()
        content = self.reply.read()
        if cookie := self.reply.getheader("Set-Cookie"):
            self.new_cookie = cookie.partition(";")[0]
        return self.reply.status, content

    def encode(self, **fields):
        return urlencode({"csrf_token": self.token, **fields}, doseq=True)

    def post(self, path, **fields):
        return self.send("POST", path, self.encode(**fields), **{"Content-Type": "application/x-www-form-urlencoded"})

    def weigh(self, test, grams):
        """A moist weighing done again, which a test takes any number of times. The mass is also the key."""
        status, _ = self.post(f"/determinations/{test}/moist?again=1", key=f"{test} {grams}", mass=grams, balance=1)
        return status
