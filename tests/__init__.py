"""The tests, in the same areas as `soilapp/lab`, `soilapp/web` and `templates`. Shared fixtures are in conftest.py."""
