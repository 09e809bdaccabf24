"""Reading exported files with their formats' own checkers."""

from python_ags4 import AGS4

DIGGS = "{http://diggsml.org/schemas/3}"


def checked_ags(content, tmp_path):
    """The data rows of each group, provided that the file breaks no rule of the format."""
    path = tmp_path / "out.ags"
    path.write_bytes(content)
    report = AGS4.check_file(path)
    broken = {rule: faults for rule, faults in report.items() if rule.startswith(("AGS Format", "Validator"))}
    assert broken == {}
    groups, _headings = AGS4.AGS4_to_dataframe(path)
    return {name: table[table.HEADING == "DATA"] for name, table in groups.items()}
