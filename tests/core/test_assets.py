from soilapp.resources import STATIC
from soilapp.web.core import assets

SCRIPTS = [name for name in assets.names() if name.startswith("js/")]


def sent(app, name):
    return app.test_client().get(assets.url(name)).data


def test_a_script_is_sent_with_each_line_of_code_in_its_place_and_no_comments(app):
    assert len(SCRIPTS) > 20
    for name in SCRIPTS:
        written = (STATIC / name).read_bytes().splitlines()
        for line, sent_line in zip(written, sent(app, name).splitlines(), strict=True):
            code = line.strip()
            is_comment = code.startswith(b"//") or (code.startswith(b"/**") and code.endswith(b"*/"))
            statement, semicolon, comment = code.partition(b"; // ")
            if semicolon and b'"' not in comment and b"`" not in comment:
                code = statement + b";"
            assert sent_line == (b"" if is_comment else code), name


def test_no_script_has_a_string_that_spans_lines_and_would_lose_its_indents(app):
    for name in SCRIPTS:
        for line in sent(app, name).splitlines():
            assert line.count(b"`") % 2 == 0, (name, line)


def test_a_library_is_sent_unmodified(app):
    name = "vendor/htmx.org/htmx.min.js"
    assert sent(app, name) == (STATIC / name).read_bytes()
