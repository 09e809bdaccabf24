"""A pytest plugin. It leaves out the tests of a browser engine that is not installed, and ends the run by saying so."""

from app import how_to_get, missing_engines


def _engine_of(item):
    """A test names its browser in a parameter called `engine`."""
    if not hasattr(item, "callspec"):
        return None
    return item.callspec.params.get("engine")


def pytest_collection_modifyitems(config, items):
    missing = missing_engines()
    left_out = [item for item in items if _engine_of(item) in missing]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if _engine_of(item) not in missing]


def pytest_unconfigure(config):
    """This hook, unlike the terminal summary, comes after the count of tests that passed."""
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    is_xdist_worker = hasattr(config, "workerinput")
    if terminal is None or is_xdist_worker:
        return
    for engine in missing_engines():
        words = f"NOT TESTED: {engine} is not installed, so its tests were left out. {how_to_get(engine)}"
        terminal.write_line(words, yellow=True, bold=True)
