"""Reading a table with pandas, into machine integers or floats."""

import pandas


def _summary(frame: pandas.DataFrame) -> object:
    values = frame.to_numpy()
    return *values.shape, round(float(values[-1].sum()), 2)


def read(path: str) -> object:
    return _summary(pandas.read_csv(path, index_col=0))


def read_long(path: str) -> object:
    rows = pandas.read_csv(path, dtype={"agent": "category", "object": "category"})
    frame = rows.pivot(index="agent", columns="object", values="value")
    return _summary(frame.loc[rows["agent"].unique()])


def read_workbook(path: str) -> object:
    return _summary(pandas.read_excel(path, index_col=0, engine="calamine"))
