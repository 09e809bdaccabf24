"""The other tests here pass only if no page has an error or asks for another host. This shows that both are noticed."""

import pytest
from werkzeug.middleware.shared_data import SharedDataMiddleware

from tests.support.browsers.engines import wait_for

FAULTY_SCRIPT = """
    Promise.reject(new Error("a broken promise"));
    throw new Error("a plain error");
"""
LOAD_FAULTY_SCRIPT = """
    const script = document.createElement("script");
    script.src = "/faulty.js";
    document.head.append(script);
"""


@pytest.mark.parametrize("scheme", ["http"])
@pytest.mark.parametrize("engine", ["WebKit", "Firefox"])
def test_uncaught_errors_and_other_hosts_are_noticed(unchecked_tab, app, proxy, tmp_path):
    script = tmp_path / "faulty.js"
    script.write_text(FAULTY_SCRIPT)
    app.wsgi_app = SharedDataMiddleware(app.wsgi_app, {"/faulty.js": str(script)})
    tab = unchecked_tab
    tab.go("/sign-in")
    tab.run(LOAD_FAULTY_SCRIPT)
    assert wait_for(lambda: len(tab.page_errors()) == 2)

    tab.reload()
    thrown, rejected = tab.page_errors()
    assert "a plain error" in thrown
    assert "a broken promise" in rejected

    tab.run("location.href = 'http://elsewhere.test/';")
    assert wait_for(lambda: "elsewhere.test" in proxy.refused)
