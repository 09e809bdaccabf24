"""Uses the app through its own links and forms, and checks every page that it loads."""

import jinja2
import lxml.html
from werkzeug.datastructures import MultiDict

from soilapp.lab.admin import people
from soilapp.lab.perform import visit
from soilapp.web import create_app

PASSWORD = "correct horse"


class _SharedTemplateCache(jinja2.BytecodeCache):
    """Every test has its own app; they need not each compile the templates."""

    code = {}  # noqa: RUF012

    def load_bytecode(self, bucket):
        bucket.code = self.code.get(bucket.key)

    def dump_bytecode(self, bucket):
        self.code[bucket.key] = bucket.code


def app_for(folder, clock):
    app = create_app(folder, clock)
    app.jinja_env.bytecode_cache = _SharedTemplateCache()
    return app


def sign_in_cookie(app, login):
    """The name and value of a cookie that is signed in as this person, without the slow check of a password."""
    with visit(app.config["FOLDER"]) as lab:
        account = people.account(lab, people.by_login(lab, login)["id"])
    session = {"_user_id": f"{account['id']}:{account['sign_in_token']}", "_permanent": True}
    return app.config["SESSION_COOKIE_NAME"], app.session_interface.get_signing_serializer(app).dumps(session)


def _single_spaced(*texts):
    return " ".join(" ".join(texts).split())


class Page:
    """A response. If it is HTML, `text` is the words of its main part, and `problem` those of its error messages."""

    def __init__(self, visitor, response):
        assert response.status_code != 500, response.request.url
        self.visitor = visitor
        self.response = response
        self.status = response.status_code
        self.path = response.request.path
        self.data = response.data
        if response.mimetype == "text/html":
            self.html = lxml.html.fromstring(response.text)
            ids = self.html.xpath("//@id")
            assert len(self.html.xpath("//h1")) == 1, self.path
            assert len(ids) == len(set(ids)), self.path
            self.text = _single_spaced(*self.html.xpath("//main//text()[not(ancestor::template)]"))
            self.problem = _single_spaced(*self.html.xpath("//*[contains(@class, 'problem')]//p//text()"))

    def _button(self, label):
        buttons = self.html.xpath("//main//button[not(ancestor::template)]")
        matching = [button for button in buttons if _single_spaced(button.text_content()).startswith(label)]
        assert matching, f"No button “{label}” in: {self.text}"
        return matching[0]

    def prepare(self, label, **fields):
        """The address and the contents that pressing the button would send."""
        button = self._button(label)
        form = next(button.iterancestors("form"))
        values = MultiDict((name, value.removeprefix("\n")) for name, value in form.form_values())
        for name in form.xpath(".//input[@type='radio' and @checked and @value='']/@name"):
            values[name] = ""  # as a browser sends it, where lxml says "on"
        for name, value in fields.items():
            assert name in form.inputs, f"No field {name} in: {self.text}"
            if value is None:  # a tick that is cleared sends nothing
                values.setlist(name, [])
            elif isinstance(value, list):
                values.setlist(name, value)
            else:
                values[name] = value
        if button.get("name"):
            values.add(button.get("name"), button.get("value"))
        return button.get("formaction") or form.action, values

    def press(self, label, **fields):
        """Fills in these fields, presses the first button that begins with `label`, and returns the next page."""
        address, values = self.prepare(label, **fields)
        return self.visitor.post(address, values)

    def follow(self, label):
        links = [link for link in self.html.xpath("//main//a") if label in _single_spaced(link.text_content())]
        assert links, f"No link “{label}” in: {self.text}"
        return self.visitor.get(links[0].get("href"))

    def value(self, name):
        return self.html.xpath("//main//*[@name=$name]", name=name)[0].value


class Visitor:
    def __init__(self, app, login=None):
        self.client = app.test_client()
        if login:
            self.client.set_cookie(*sign_in_cookie(app, login))

    def get(self, path, **options):
        return Page(self, self.client.get(path, follow_redirects=True, **options))

    def post(self, path, values, **options):
        return Page(self, self.client.post(path, data=values, follow_redirects=True, **options))

    def scan(self, text):
        return self.get("/scan", query_string={"code": text})

    def token(self):
        """The CSRF token, for a request that is not made from a form."""
        return self.get("/sign-in").value("csrf_token")
