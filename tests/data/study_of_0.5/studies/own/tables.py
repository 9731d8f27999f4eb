from nested_resetting.study import stacked, table

TABLES = ["means"]


def tabulate(points):
    return {"means": stacked(table(scale=s["scale"], mean=p["x"].mean()) for s, p in points)}
