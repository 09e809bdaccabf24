"""Reading what was recorded of a specimen."""


def specimen(bench, test):
    return bench.lab.get("specimens", bench.lab.get("determinations", test)["specimen_id"])
