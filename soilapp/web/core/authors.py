"""The signed token that says whose a kept form is. Each page has one, and the outbox sends it with the form."""

import hmac
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TypedDict

from flask import current_app
from itsdangerous import BadSignature, URLSafeSerializer

from soilapp.lab.admin import people
from soilapp.lab.core.context import Lab

TOKEN_LASTS = timedelta(days=180)
UNSIGNED = "unsigned"  # sent in place of a token, for a person who was chosen by name and could not sign in


@dataclass(frozen=True)
class Token:
    user_id: int
    seal: str
    device: str
    issued_on: date
    sign_in: str
    # A person has decided whose the form with this key is. `decision` goes on its record.
    only_key: str = ""
    decision: str = ""


class _Details(TypedDict, total=False):
    """The last part of a signed token."""

    sign_in: str
    only_key: str
    decision: str


def _signer() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt="author")


def _seal(account: people.Account) -> str:
    """A mark that changes when the person's sign-ins are ended."""
    return str(account["sign_in_token"][:12])


def for_sign_in(lab: Lab, account: people.Account, device: str, sign_in: str) -> str:
    """A token for any form that the person fills in under this sign-in."""
    details = _Details(sign_in=sign_in)
    return _signer().dumps([account["id"], _seal(account), device, lab.today.toordinal(), details])


def for_decision(lab: Lab, user_id: int, device: str, key: str, decision: str) -> str:
    """A token for the one held form with this key, once someone has decided whose it is."""
    details = _Details(only_key=key, decision=decision)
    return _signer().dumps([user_id, "", device, lab.today.toordinal(), details])


def read(text: str) -> Token | None:
    """The token, if this lab signed it. A restored lab has a new key, so it knows none of its old tokens."""
    try:
        user_id, seal, device, issued, *rest = _signer().loads(text)
    except BadSignature:
        return None
    details: _Details = rest[0] if rest else {}  # the first release wrote none
    return Token(
        user_id=user_id,
        seal=seal,
        device=device,
        issued_on=date.fromordinal(issued),
        sign_in=details.get("sign_in") or device,
        only_key=details.get("only_key", ""),
        decision=details.get("decision", ""),
    )


def is_current(lab: Lab, token: Token, key: str) -> bool:
    """Whether it still speaks for its person, for the form with this key."""
    if lab.today - token.issued_on > TOKEN_LASTS:
        return False
    if token.only_key:
        return token.only_key == key
    account = people.account(lab, token.user_id)
    return account is not None and hmac.compare_digest(token.seal, _seal(account))
