"""Reading a table with the standard library, into floats."""

import csv


def read(path: str) -> object:
    with open(path, newline="", encoding="utf-8") as file:
        lines = csv.reader(file)
        objects = next(lines)[1:]
        rows = {name: list(map(float, cells)) for name, *cells in lines}
    return len(rows), len(objects), round(sum(list(rows.values())[-1]), 2)
