"""A sample's page lists all that has happened to it."""


def test_a_samples_page_tells_its_whole_story(bench, technician):
    bench.finished()
    page = technician.get("/samples/1").follow("Move").press("Move", shelf="Fridge 2")
    page = page.follow("Correct").press("Save", depth="1,5", reason="Misread the bag")
    page = page.follow("Dispose of").press("Dispose of it", how="Skip")
    for words in (
        "received",
        "finished at 25.0 %",
        "moved to Fridge 2",
        "depth from “1.00 m” to “1.50 m” Misread the bag",
        "disposed of Skip",
    ):
        assert words in page.text
