"""A list of samples is read as people write it, and a word that could be two things is asked about."""

import csv
import io
from decimal import Decimal

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from soilapp.errors import Refusal
from soilapp.text.depths import parse_depth_range
from soilapp.text.sample_lists.entries import Entry, Vocabulary
from soilapp.text.sample_lists.reading import read_list

FOOT = Decimal("0.3048")
INCH = Decimal("0.0254")
TYPES = ("B", "D", "LB", "U", "UT", "P", "BLK", "C")


def lines_of(text, answers=None, unit="m", locations=(), usual="HERE"):
    return read_list(text, Vocabulary(unit, TYPES, locations, usual), answers)


def entries(text, **options):
    lines = lines_of(text, **options)
    assert [(line.faults, line.doubts) for line in lines if not line.is_settled] == []
    return [entry for line in lines for entry in line.entries]


def answered(text, token, **options):
    """The entries, once the list's only question has this answer."""
    (key,) = {doubt.key for line in lines_of(text, **options) for doubt in line.doubts}
    return entries(text, answers={key: token}, **options)


def sample(location, top, base=None, type="", ref="", description=""):
    base_m = Decimal(base) if base else None
    return Entry(location=location, top_m=Decimal(top), base_m=base_m, type=type, ref=ref, description=description)


@pytest.mark.parametrize(
    ("typed", "top_m", "base_m"),
    [
        ("1,5", "1.5", None),
        ("8.5-10", "8.5", "10"),
        ("1.50 – 1.95 m", "1.5", "1.95"),
        ("1,5m-1,95m", "1.5", "1.95"),
        ("1.0 to 1.45", "1", "1.45"),
        ("450-600 mm", "0.45", "0.6"),
        ("2 metres", "2", None),
        ("5 ft", 5 * FOOT, None),
        ("6'", 6 * FOOT, None),
        ("8.5-10 ft", Decimal("8.5") * FOOT, 10 * FOOT),
        ("5'-7'", 5 * FOOT, 7 * FOOT),
        ('0-6"', 0, 6 * INCH),
        *[(typed, 246 * INCH, None) for typed in ("20'6\"", "20'-6\"", "20' 6\"", "20’6”", "20′6″", "20'6''", "20'6")],
        ("20 ft 6 in", 246 * INCH, None),
        ("20'6 1/2\"", Decimal("246.5") * INCH, None),
        ("20'6½\"", Decimal("246.5") * INCH, None),
        ("20'-6\"-22'-0\"", 246 * INCH, 22 * FOOT),
    ],
)
def test_a_depth_or_a_range(typed, top_m, base_m):
    assert parse_depth_range(typed) == (Decimal(top_m), base_m and Decimal(base_m))
    assert entries(f"BH1 {typed} D Firm CLAY") == [sample("BH1", top_m, base_m, "D", description="Firm CLAY")]


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ("10-8.5", "base is above the top"),
        ("5'13\"", "12 inches"),
        ("1-2-3", "not a number"),
        ("1..5", "not a number"),
        ("-1", "outside"),
    ],
)
def test_an_impossible_depth_is_refused(typed, says):
    with pytest.raises(Refusal, match=says):
        parse_depth_range(typed)


@pytest.mark.parametrize(
    "line",
    [
        "BH1,1.50-1.95,U,4,Stiff CLAY",
        "BH1 U 4 1.5-1.95 Stiff CLAY",
        "U4 1.5 to 1.95 m BH1 Stiff CLAY",
        "BH1\t1.5\t1.95\tU\t4\tStiff CLAY",
        "BH1\t1.5\t1.95\t4\tU\tStiff CLAY",
        "BH1;1,5;1,95;U;4;Stiff CLAY",
        'BH1,"1,5-1,95",U4,"Stiff CLAY"',
        "Stiff CLAY\tBH1\t1.5-1.95\tu\t4",
        "• BH1: 1.5-1.95 undisturbed #4 Stiff CLAY",
        "3. BH1 - 1.5-1.95 - U4 - Stiff CLAY",
        "| BH1 | 1.5-1.95 | U4 | Stiff CLAY |",
        "Borehole BH1\n\n- 1.5-1.95 (U4) Stiff CLAY",
        "Job 12\nSoil description;To;From;Sample;Hole\n;;;;\nStiff CLAY;1,95;1,5;U4;BH1",
        "```\nHole,Top,Base,Type,Ref,Description\nBH1,１．５,1.95,U,4.0,Stiff CLAY\nTotal,1.5,1.95,,4,\n```",
        "Location Top Base Type Description\n---\nBH1 1.5 1.95 U4 Stiff CLAY",
        '\ufeffBH1\t1.5-1.95\tU4\t"Stiff\nCLAY"\r\n',
    ],
)
def test_one_sample_written_in_many_ways(line):
    assert entries(line) == [sample("BH1", "1.5", "1.95", "U", "4", "Stiff CLAY")]


def test_a_location_holds_until_the_next_is_named():
    text = "0.2\nTP 2\n0.5 B\n1.0 bulk\nbh1 2 D3\n3 UT\nNorth pit:\n0,4 1,4"
    found = entries(text, locations=("BH1",))
    assert [entry.location for entry in found] == ["HERE", "TP 2", "TP 2", "BH1", "BH1", "North pit", "North pit"]
    assert [entry.type for entry in found] == ["", "B", "B", "D", "UT", "", ""]


def test_a_heading_gives_the_unit_and_names_what_is_not_used():
    heading, row = lines_of("Boring\tDepth (ft)\tBlows\nB-1\t5\t12")
    assert heading.notes == ["Headings. Not used: Blows."]
    assert row.entries == [sample("B-1", 5 * FOOT)]


@pytest.mark.parametrize(
    "description",
    ["Dark brown PEAT", "A firm CLAY", "2 mm gravel", "20-40% gravel", "A1 horizon", "CLAY, 20 mm", "in clay", "FILL"],
)
def test_a_description_stays_whole(description):
    assert entries(f"1.5 {description}") == [sample("HERE", "1.5", description=description)]


@pytest.mark.parametrize(
    ("words", "code", "rest"),
    [
        ("C SAND", "C", "SAND"),
        ("B horizon", "B", "horizon"),
        ("d brown clay", "D", "brown clay"),
        ("Block of clay", "BLK", "of clay"),
        ("SS Brown SAND", "SS", "Brown SAND"),
        ("SAND, F, M, C", "C", "SAND, F, M"),
        ("Firm CLAY D", "D", "Firm CLAY"),
    ],
)
def test_a_word_that_may_be_a_type_is_asked_about(words, code, rest):
    assert answered(f"1.5 {words}", "yes") == [sample("HERE", "1.5", type=code, description=rest)]
    assert answered(f"1.5 {words}", "no") == [sample("HERE", "1.5", description=words)]


@pytest.mark.parametrize(
    "line", ["Dark 1.5 CLAY", "A 1.5", "2 mm gravel", "20 mm GRAVEL", "Firm CLAY", "Dark", "BH1 B3", "1. 5 D"]
)
def test_a_word_is_never_just_taken_for_a_location_or_a_depth(line):
    (read,) = lines_of(line)
    assert not read.is_settled


@pytest.mark.parametrize("description", ["Stockpile 2 material", "H2S odour", "TP3 spoil", "Fill"])
def test_a_description_that_opens_like_a_name_is_asked_about(description):
    found = answered(f"1.5 {description}", "no", locations=("Fill",))
    assert found == [sample("HERE", "1.5", description=description)]


def test_one_answer_settles_every_line_that_is_written_alike():
    text = "BH1\t1\t2\tD\nBH1\t3\t4\tD"
    assert answered(text, "range") == [sample("BH1", 1, 2, "D"), sample("BH1", 3, 4, "D")]
    assert answered(text, "ref after") == [sample("BH1", 1, None, "D", "2"), sample("BH1", 3, None, "D", "4")]
    assert answered("BH1,1,5,D", "decimal") == [sample("BH1", "1.5", type="D")]
    assert answered("B1 0.5\nB2 1.5", "location", usual="") == [sample("B1", "0.5"), sample("B2", "1.5")]
    assert answered("7\t0.5\n8\t0.5", "location before", usual="") == [sample("7", "0.5"), sample("8", "0.5")]


def test_a_long_run_of_marks_is_no_location():
    (line,) = lines_of(f"BH1{'_a' * 1000}! 1.5")
    assert not line.is_settled


def test_every_fault_has_the_number_of_its_line():
    lines = lines_of('\n1.5\n3-2\n\n1.2.3\n4\t"Soft\nCLAY"\n5 ditto\n6\tFirm CLAY\t20.14')
    assert [line.number for line in lines if line.faults] == [3, 5, 8, 9]


SAMPLES = st.builds(
    lambda place, top, length, code, ref, description: Entry(
        location=place,
        top_m=Decimal(top) / 100,
        base_m=Decimal(top + length) / 100 if length else None,
        type=code,
        ref=ref if code else "",
        description=description,
    ),
    st.from_regex(r"(BH|TP|WS)-?[0-9]{1,3}A?", fullmatch=True),
    st.integers(0, 9000),
    st.integers(0, 300),
    st.sampled_from(["", "B", "D", "U", "UT", "LB"]),
    st.sampled_from(["", "1", "12"]),
    st.sampled_from(["Firm brown CLAY", "Dark grey SILT, with 2,5 mm shells; wet", 'Loose SAND from a 4" tube']),
)


def written(entry, order, dash, mark):
    depth = f"{entry.top_m:.2f}" + (f"{dash}{entry.base_m:.2f}" if entry.base_m else "")
    fields = {"location": entry.location, "depth": depth.replace(".", mark), "type": entry.type + entry.ref}
    return [*(fields[name] for name in order), entry.description]


@seed(14)
@settings(max_examples=150, deadline=None, database=None)
@given(
    listed=st.lists(SAMPLES, min_size=1, max_size=5),
    order=st.permutations(["location", "depth", "type"]),
    separator=st.sampled_from([" ", "  ", "\t", ",", ";"]),
    dash=st.sampled_from(["-", " – ", " to "]),
    mark=st.sampled_from(".,"),
    has_headings=st.booleans(),
)
def test_whatever_is_written_is_read_back(listed, order, separator, dash, mark, has_headings):
    rows = [written(entry, order, dash, mark) for entry in listed]
    if has_headings:
        rows.insert(0, [*order, "description"])
    if separator.strip(" "):
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(rows)
        typed = text.getvalue()
    else:
        typed = "\n".join(separator.join(row) for row in rows)
    assert entries(typed) == listed


PIECES = [
    "BH1",
    "B",
    "U 4",
    "A",
    "1",
    "1.5",
    "0,5",
    "-",
    "to",
    "'",
    '"',
    "mm",
    "ft",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    ":",
    "CLAY",
]


@seed(14)
@settings(max_examples=400, deadline=None, database=None)
@given(st.lists(st.sampled_from([*PIECES, "depth", "type"]) | st.text(max_size=2), max_size=14).map("".join), st.data())
def test_any_text_gives_samples_faults_or_questions(typed, data):
    doubts = [doubt for line in lines_of(typed) for doubt in line.doubts]
    answers = {doubt.key: data.draw(st.sampled_from(list(doubt.answers))) for doubt in doubts}
    for line in lines_of(typed, answers):
        assert line.entries or line.location or line.notes or not line.is_settled
        for entry in line.entries:
            assert entry.top_m is None or 0 <= entry.top_m <= (entry.base_m or entry.top_m) < 1000


def test_a_boring_under_a_test_pit_is_asked_about():
    found = answered("TP-1 2 Brown CLAY\nB-1 5 Gray CLAY\nB-1 10 Gray CLAY\nB-2 5 SAND", "location", usual="")
    assert [entry.location for entry in found] == ["TP-1", "B-1", "B-1", "B-2"]
    assert [entry.type for entry in found] == [""] * 4


def test_a_bulk_sample_under_a_location_is_not():
    assert entries("BH1\nB1 0.5\nB2 1.5") == [
        sample("BH1", "0.5", None, "B", "1"),
        sample("BH1", "1.5", None, "B", "2"),
    ]


@pytest.mark.parametrize("name", ["Borehole No. {}", "Boring no {}", "Test pit #{}"])
def test_a_heading_with_a_number_is_one_location(name):
    found = entries(f"{name.format(1)}\n0.5 D\n{name.format(2)}\n1.5 D")
    assert found == [sample(name.format(1), "0.5", type="D"), sample(name.format(2), "1.5", type="D")]


def test_an_unknown_word_and_a_number_may_be_a_location():
    found = answered("Sondage 1\n0.5 D\nSondage 2\n1.5 D", "name")
    assert found == [sample("Sondage 1", "0.5", type="D"), sample("Sondage 2", "1.5", type="D")]


@pytest.mark.parametrize(
    "line",
    ["BH1 12 March 0.5 D CLAY", "12 March 2026", "6 samples", "BH1 GL 21.30", "BH1 - 15m deep", "BH1\t01-Feb\tD\tCLAY"],
)
def test_a_date_a_count_or_a_level_is_not_taken_for_a_depth(line):
    assert answered(f"BH1 0.5\n{line}\n1.5", "out") == [sample("BH1", "0.5"), sample("BH1", "1.5")]


def test_a_range_that_no_sample_could_span_may_be_in_millimetres():
    assert answered("TP1 0-300 B\nTP1 300-600 B", "mm") == [
        sample("TP1", 0, "0.3", "B"),
        sample("TP1", "0.3", "0.6", "B"),
    ]


@pytest.mark.parametrize(
    ("typed", "top", "base"),
    [
        ("GL - 0.30", 0, "0.3"),
        ("GL to 0.3 m", 0, "0.3"),
        ("Surface-0.30", 0, "0.3"),
        ("1,50 à 2,00 m", "1.5", 2),
        ("1,5 bis 2,0", "1.5", 2),
    ],
)
def test_other_ways_to_write_a_range(typed, top, base):
    assert parse_depth_range(typed) == (Decimal(top), Decimal(base))
    assert entries(f"TP2 {typed} B TOPSOIL") == [sample("TP2", top, base, "B", description="TOPSOIL")]


@pytest.mark.parametrize("counts", ["2,3/4,4,5,6 N=19", "3,4,5", "N=12"])
def test_blow_counts_stay_with_the_description(counts):
    description = f"{counts} Firm CLAY"
    assert entries(f"BH1 1.20 D {description}") == [sample("BH1", "1.2", type="D", description=description)]
    assert answered(f"BH1 1.20 SPT {description}", "yes") == [sample("BH1", "1.2", type="SPT", description=description)]
