"""Changes of mind: cancelling tests or asking for more, another due date, and closing a project."""

from flask import Blueprint

blueprint = Blueprint("changes", __name__)
