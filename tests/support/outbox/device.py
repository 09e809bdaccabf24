"""A device's outbox with no browser: it keeps a page's form, and sends it later as the scripts do."""

import json

from tests.support.visitor import PASSWORD, Visitor

CHOSEN_OPTION = "//select[@name=$name]/option[@value=$value] | //label[input[@name=$name and @value=$value]]"


def _names_shown(page, values):
    """What the form called the things that it refers to by id."""
    given = "".join(page.html.xpath("//form/@data-keep"))
    names = json.loads(given) if given else {}
    for name in ("balance", "oven", "caliper", "project"):
        for chosen in page.html.xpath(CHOSEN_OPTION, name=name, value=str(values.get(name))):
            names[name] = chosen.text_content().strip()
    return names


def _author(page):
    holder = page.html.get_element_by_id("page")
    return {"id": holder.get("data-user-id"), "name": holder.get("data-user-name"), "token": holder.get("data-token")}


class Device:
    def __init__(self, app, login=None):
        self.app = app
        self.visitor = Visitor(app)
        if login:
            self.sign_in(login)

    def sign_in(self, login, password=PASSWORD):
        assert self.visitor.get("/sign-in").press("Sign in", login=login, password=password).path == "/"
        return self

    def sign_out(self):
        self.visitor.get("/more").press("Sign out")

    def now_ms(self):
        return int(self.app.config["CLOCK"]().timestamp() * 1000)

    def keep(self, page, button, **fields):
        """The item that pressing this button would put in the outbox. `page` is an address, or a page already open."""
        if isinstance(page, str):
            page = self.visitor.get(page)
        url, values = page.prepare(button, **fields)
        sent = [[name, str(value)] for name, value in values.items(multi=True) if name not in ("csrf_token", "key")]
        return {
            "key": values.get("key") or f"sample {values['location']} {values['depth']}",
            "url": url,
            "fields": sent,
            "what": page.html.findtext(".//title").removesuffix(" · soilapp"),
            "names": _names_shown(page, values),
            "author": _author(page),
            "at": self.now_ms(),
        }

    def _times(self, item):
        return f"{item['at']} {self.now_ms()} 0"

    def send(self, item):
        data = {"key": [item["key"]]}
        for name, value in item["fields"]:
            data.setdefault(name, []).append(value)
        headers = {"Soilapp-Author": item["author"]["token"], "Soilapp-Times": self._times(item)}
        return self.visitor.client.post(item["url"], data=data, headers=headers)

    def review(self, item):
        """What the person who is signed in is told, and may do."""
        author = item["author"]
        described = {**item, "token": author["token"], "authorId": author["id"], "authorName": author["name"]}
        items = json.dumps([{**described, "times": self._times(item)}])
        reply = self.visitor.client.post("/outbox/choices", data={"csrf_token": self.visitor.token(), "items": items})
        return reply.json[item["key"]]

    def choose(self, item, choice):
        return self.send({**item, "url": choice["url"], "fields": choice["fields"], "author": choice["author"]})


def as_the_first_release_kept_it(item):
    fields = [[name, value] for name, value in item["fields"] if name != "bookmark"]
    return {**item, "names": {}, "fields": fields}
