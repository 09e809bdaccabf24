"""Accounts, passwords, and the throttle on guessing them."""

import secrets
import threading
from datetime import timedelta

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.store import tables
from soilapp.store.rows.admin import Role, UserRow

ROLES: tuple[Role, ...] = ("technician", "reviewer", "manager")  # each may do all that those before it may
SHORTEST_PASSWORD = 8
_LONGEST_LOGIN = 60
_LONGEST_NAME = 100
GUESS_MINUTES = 10
GUESSES_AT_AN_ACCOUNT = 8
GUESSES_FROM_AN_ADDRESS = 40

_hashing = threading.Lock()  # scrypt takes 32 MB a hash, so one at a time


class Throttled(Refusal):
    """There have been too many wrong guesses at a password or a PIN."""


class Account(UserRow):
    """An active user, with the token that their sign-ins must carry."""

    sign_in_token: str
    has_pin: int


def hashed(secret: str) -> str:
    # Werkzeug is slow to load, and commands such as `import` need this module but no password.
    from werkzeug.security import generate_password_hash

    with _hashing:
        return generate_password_hash(secret)


def matches(stored: str | None, secret: str) -> bool:
    """Whether a password or PIN is the one whose hash is stored."""
    from werkzeug.security import check_password_hash  # loaded late, as in `hashed`

    if not stored:
        hashed(secret)  # so that the answer takes as long when there is no such account
        return False
    with _hashing:
        return check_password_hash(stored, secret)


def everyone(lab: Lab) -> list[UserRow]:
    return lab.db.all_as(UserRow, "SELECT * FROM users ORDER BY active DESC, name")


def anyone(lab: Lab) -> bool:
    return bool(lab.db.value("SELECT 1 FROM users LIMIT 1"))


def by_login(lab: Lab, login: str) -> UserRow | None:
    return lab.db.one_as(UserRow, "SELECT * FROM users WHERE login = ?", login.strip().casefold())


def account(lab: Lab, user_id: int) -> Account | None:
    """The user's account, unless it has been deactivated."""
    sql = """
        SELECT users.*, sign_in_token, pin_hash IS NOT NULL AS has_pin
        FROM users JOIN credentials ON user_id = id
        WHERE id = ? AND active
    """
    return lab.db.one_as(Account, sql, user_id)


def has_role(user: UserRow, role: Role) -> bool:
    """Whether the user has this role or a higher one."""
    return ROLES.index(user["role"]) >= ROLES.index(role)


def require_role(act: Action, role: Role, to_do: str) -> None:
    """Refuse an author who lacks the role. Someone at the server's command line may do anything."""
    if act.user_id and not has_role(act.get(tables.USERS, act.user_id), role):
        raise Refusal(f"Only a {role} or a manager can {to_do}. Ask one.")


def _check_password(password: str) -> None:
    if len(password) < SHORTEST_PASSWORD:
        raise Refusal(f"A password needs at least {SHORTEST_PASSWORD} characters. A few words work well.", "password")


def add(act: Action, name: str, login: str, role: Role, password: str) -> int:
    _check_password(password)
    if not 0 < len(login.strip()) <= _LONGEST_LOGIN or not 0 < len(name.strip()) <= _LONGEST_NAME:
        message = f"Give a sign-in name of up to {_LONGEST_LOGIN} characters, and a name of up to {_LONGEST_NAME}."
        raise Refusal(message, "login")
    if by_login(act, login):
        raise Refusal(f"Someone already signs in as “{login}”. Choose another sign-in name.", "login")
    user_id = act.insert(tables.USERS, name=name, login=login.strip().casefold(), role=role, active=True)
    credentials = {"user_id": user_id, "password_hash": hashed(password), "sign_in_token": secrets.token_hex(16)}
    act.db.table("credentials").insert(credentials)
    if not act.user_id and act.envelope.device:
        act.user_id = user_id  # whoever sets the lab up in a browser is the author of their own account
    act.log("user", user_id, f"{name} added as a {role}")
    return user_id


def end_sign_ins(lab: Lab, user_id: int) -> None:
    """Sign the user out on every device. The PIN goes too, since whoever knew the password could have set it."""
    sql = "UPDATE credentials SET sign_in_token = ?, pin_hash = NULL, pin_tries = 0 WHERE user_id = ?"
    lab.db.run(sql, secrets.token_hex(16), user_id)


def edit(act: Action, user_id: int, name: str, role: Role, active: bool) -> None:
    act.expect("user", act.get(tables.USERS, user_id))
    edits = act.update(tables.USERS, user_id, name=name, role=role, active=active)
    if not act.db.value("SELECT 1 FROM users WHERE role = 'manager' AND active"):
        raise Refusal("The lab needs one active manager. Make someone else a manager first.", "role")
    if not active:
        end_sign_ins(act, user_id)
    act.log_edit("user", user_id, f"Account of {name}", edits)


def set_password(act: Action, user_id: int, password: str) -> None:
    _check_password(password)
    user = act.get(tables.USERS, user_id)
    act.db.table("credentials").update(user_id, {"password_hash": hashed(password)})
    act.db.table("guesses").delete_where("subject = ?", [f"login {user['login']}"])
    end_sign_ins(act, user_id)
    act.log("user", user_id, f"Password of {user['name']} changed")


def _count_guess(lab: Lab, subject: str, limit: int) -> int:
    """Note one more guess at a login or from an address, and return the id of its row."""
    if lab.db.table("guesses").count_where("subject = ?", [subject]) >= limit:
        raise Throttled(f"Too many wrong tries. Wait {GUESS_MINUTES} minutes, or ask a manager for a new password.")
    return lab.db.run("INSERT INTO guesses VALUES (?, ?)", subject, stamp(lab.now))


def authenticate(lab: Lab, login: str, password: str, address: str) -> Account:
    """The account that this login and password open. A wrong guess counts against the login and the address."""
    login_subject = f"login {login.strip().casefold()}"
    # The guess is counted before it is judged, so that guesses sent together all count.
    with lab.db.writing():
        lab.db.table("guesses").delete_where("at < ?", [stamp(lab.now - timedelta(minutes=GUESS_MINUTES))])
        _count_guess(lab, login_subject, GUESSES_AT_AN_ACCOUNT)
        address_guess_id = _count_guess(lab, f"address {address}", GUESSES_FROM_AN_ADDRESS)

    user = by_login(lab, login)
    password_hash: str | None = None
    if user:
        password_hash = lab.db.value("SELECT password_hash FROM credentials WHERE user_id = ?", user["id"])
    if not matches(password_hash, password) or not user:
        raise Refusal("That name and password do not match. Try again, or ask a manager.", "password")
    active_account = account(lab, user["id"])
    if not active_account:
        raise Refusal("This account has been deactivated. Ask a manager.", "login")

    lab.db.table("guesses").delete_where("subject = ? OR rowid = ?", [login_subject, address_guess_id])
    lab.db.table("credentials").update(user["id"], {"pin_tries": 0})
    return active_account
