"""The audit log can be filtered, and its export can be checked without soilapp."""

import hashlib
import json


def test_the_log_is_filtered_by_person_subject_day_and_words(bench, reviewer):
    bench.approved()
    page = reviewer.get("/audit?user_id=3&subject=determination&since=2026-03-11&words=APPROVED")
    assert len(page.html.xpath("//main//li")) == 1


def test_its_export_can_be_checked_elsewhere(bench, reviewer):
    bench.approved()
    previous = ""
    for line in reviewer.get("/audit.jsonl").data.splitlines():
        row = json.loads(line)
        previous = hashlib.sha256(f"{previous}\n{row['entry']}".encode()).hexdigest()
        assert previous == row["hash"]
    assert previous in reviewer.get("/audit.csv").data.decode()
