"""Trying passwords and PINs through the forms."""

from tests.support.visitor import PASSWORD, Visitor


def password_works(app, login, password):
    return Visitor(app).get("/sign-in").press("Sign in", login=login, password=password).path == "/"


def is_signed_in(visitor):
    return visitor.get("/").path == "/"


def set_pin(device, pin):
    device.visitor.get("/account/pin").press("Set PIN", pin=pin, current_password=PASSWORD)


def pin_works(device, user_id, pin):
    values = {"csrf_token": device.visitor.token(), "person": user_id, "pin": pin}
    return device.visitor.post("/switch", values).path == "/"
