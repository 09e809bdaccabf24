"""Pages tell the browser to run only the app's own scripts."""


def test_the_content_security_policy_is_strict(technician):
    policy = technician.get("/").response.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "'unsafe-" not in policy
