"""Our scripts and styles are made smaller when they are sent, without changing what they do."""

import re

from soilapp.resources import STATIC
from soilapp.web.core import assets

SCRIPTS = [name for name in assets.names() if name.startswith("js/")]

# Strings are matched along with comments, so that a "//" within a string is not taken for the start of one.
# A "//" after a backslash is the end of a regular expression.
STRING_OR_COMMENT = re.compile(r"""("[^"\n]*"|'[^'\n]*'|`[^`]*`)|(?<!\\)//[^\n]*|/\*.*?\*/""", re.DOTALL)


def written(name):
    return (STATIC / name).read_bytes().decode()


def sent(app, name):
    return app.test_client().get(assets.url(name)).text


def strings_in(source):
    return [string for string in STRING_OR_COMMENT.findall(source) if string]


def without_comments(source):
    return STRING_OR_COMMENT.sub(lambda match: match[1] or "", source)


def without_spaces(source):
    return "".join(source.split())


def test_a_script_is_sent_with_all_of_its_code_and_no_comments(app):
    assert len(SCRIPTS) > 20
    for name in SCRIPTS:
        assert without_spaces(sent(app, name)) == without_spaces(without_comments(written(name))), name


def test_a_script_is_sent_with_the_spaces_in_its_strings(app):
    for name in SCRIPTS:
        assert strings_in(sent(app, name)) == strings_in(written(name)), name


def test_no_script_has_one_template_string_inside_another():
    """rjsmin would take the inner one for code, and remove its spaces."""
    for name in SCRIPTS:
        for string in strings_in(written(name)):
            assert string.count("{") == string.count("}"), (name, string)


def test_the_style_sheet_is_sent_with_all_of_its_rules_and_no_comments(app):
    imported = re.findall(r'@import "(.+?)";', written("app.css"))
    assert sorted(imported) == [name for name in assets.names() if name.startswith("css/")]
    rules = without_spaces(without_comments("".join(map(written, imported))))
    assert without_spaces(sent(app, "app.css")) == rules.replace(";}", "}")


def test_a_library_is_sent_unmodified(app):
    name = "vendor/htmx.org/htmx.min.js"
    assert sent(app, name) == written(name)
