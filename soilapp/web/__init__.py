"""The web app. A view parses a request, calls `lab` and renders a page; it holds no SQL and no arithmetic.

The folders have the names of the areas of `lab`, and so do those of `templates` and `tests`.
"""

from soilapp.web.app import create_app

__all__ = ["create_app"]
