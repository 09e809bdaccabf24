"""`soilapp user` adds and lists people, and resets a password, without a sign-in."""

from tests.support.servers.process import soilapp
from tests.support.visitor import Visitor


def test_a_forgotten_password_is_reset_from_the_command_line(app, folder, manager):
    assert (
        soilapp("user", "reset-password", "Manager", "--password", "a new secret", "--data", folder.path).returncode
        == 0
    )
    assert manager.get("/").path == "/sign-in"
    assert Visitor(app).get("/sign-in").press("Sign in", login="manager", password="a new secret").path == "/"
    soilapp("user", "add", "second", "--role", "reviewer", "--password", "a new secret", "--data", folder.path)
    assert "second\treviewer" in soilapp("user", "list", "--data", folder.path).stdout
