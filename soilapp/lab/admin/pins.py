"""Switching between people on a shared tablet. A PIN works only where its owner has used their password."""

from soilapp.errors import Refusal
from soilapp.lab.admin import people
from soilapp.lab.core.context import Action, Lab
from soilapp.store import tables
from soilapp.store.rows.admin import CredentialsRow

DIGITS = range(4, 9)
TRIES = 5


def set_pin(act: Action, user_id: int, pin: str) -> None:
    if not (pin.isascii() and pin.isdigit() and len(pin) in DIGITS):
        raise Refusal(f"A PIN is {min(DIGITS)} to {max(DIGITS)} digits.", "pin")
    act.db.table("credentials").update(user_id, {"pin_hash": people.hashed(pin), "pin_tries": 0})
    act.log("user", user_id, f"PIN of {act.name_of(tables.USERS, user_id)} set")


def check(lab: Lab, user_id: int, pin: str) -> None:
    """Refuse a wrong PIN. A PIN is short, so waiting earns no more tries: only the password does."""
    with lab.db.writing():
        lab.db.run("UPDATE credentials SET pin_tries = pin_tries + 1 WHERE user_id = ?", user_id)
        stored = lab.db.all_as(CredentialsRow, "SELECT * FROM credentials WHERE user_id = ?", user_id)[0]
    if stored["pin_tries"] > TRIES:
        raise people.Throttled("Too many wrong PINs. Sign in with your password, and the PIN will work again.", "pin")
    if not people.matches(stored["pin_hash"], pin):
        raise Refusal(f"That is not the PIN. Tries left: {TRIES - stored['pin_tries']}.", "pin")
    lab.db.table("credentials").update(user_id, {"pin_tries": 0})
