"""Reports of many results, made from copies of one, since only their layout is in question."""

from soilapp.documents import report_content


def copies(result, count, **changes):
    """Each is of a sample of its own, and is not plotted."""
    results = []
    for number in range(1, count + 1):
        own = {"id": number, "sample_id": number, "ref": str(number), "depth_m": None, "depth": f"{number}.00 m"}
        results.append(result | own | changes)
    return results


def content_of(bench, results, with_sheets=False):
    lab = bench.lab
    return report_content.content(lab, lab.get("projects", 1), results, with_sheets)


def draft_of(bench, results, with_sheets=False):
    return report_content.as_draft(bench.lab, content_of(bench, results, with_sheets))
