"""Uploading a file to import, and answering its preview."""

import io


def upload(visitor, content, purpose="import"):
    return visitor.get(f"/{purpose}").press("Read it", file=(io.BytesIO(content), "sent.dat"))


def choose(page, **answers):
    form = page.html.xpath("//form[@data-submits-itself]")[0]
    return page.visitor.get(form.action, query_string={**dict(form.form_values()), **answers})
