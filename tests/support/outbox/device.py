"""A device's outbox with no browser: it keeps a page's form, and sends it later as the scripts do."""

import json

from tests.support.visitor import PASSWORD, Visitor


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
        """`page` is an address, or a page that was opened earlier."""
        page = self.visitor.get(page) if isinstance(page, str) else page
        url, values = page.prepare(button, **fields)
        holder = page.html.get_element_by_id("page")
        names = json.loads("".join(page.html.xpath("//form/@data-keep")) or "{}")
        for name in ("balance", "oven", "caliper", "project"):
            for chosen in page.html.xpath(
                "//select[@name=$name]/option[@value=$value] | //label[input[@name=$name and @value=$value]]",
                name=name,
                value=str(values.get(name)),
            ):
                names[name] = chosen.text_content().strip()
        return {
            "key": values.get("key") or f"sample {values['location']} {values['depth']}",
            "url": url,
            "fields": [
                [name, str(value)] for name, value in values.items(multi=True) if name not in ("csrf_token", "key")
            ],
            "what": page.html.findtext(".//title").removesuffix(" · soilapp"),
            "names": names,
            "author": {
                "id": holder.get("data-user-id"),
                "name": holder.get("data-user-name"),
                "token": holder.get("data-token"),
            },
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
    return {**item, "names": {}, "fields": [field for field in item["fields"] if field[0] != "bookmark"]}
