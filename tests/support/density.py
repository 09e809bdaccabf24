"""Taking a cylinder of 171.42 g through the density forms."""


def caliper_fields(text):
    return {f"mm{n}": word for n, word in enumerate(text.split(), 1)}


def weighed(technician, sample_id):
    return technician.get(f"/samples/{sample_id}/density/cylinder").press("It is prepared").press("Save", mass="171.42")


def measured(technician, sample_id):
    return (
        weighed(technician, sample_id)
        .press("Next", **caliper_fields("38.0 38.1 37.9 38.0 38.1 38.0"))
        .press("Next", **caliper_fields("76.1 76.0 76.2"))
    )
