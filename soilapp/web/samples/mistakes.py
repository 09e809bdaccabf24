"""Taking back a sample or a project that was entered in error, and renaming a location."""

from flask import Blueprint

blueprint = Blueprint("mistakes", __name__)
