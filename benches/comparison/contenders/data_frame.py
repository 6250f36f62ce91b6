"""Reading a table with pandas, into machine integers or floats."""

import pandas


def read(path: str) -> object:
    values = pandas.read_csv(path, index_col=0).to_numpy()
    return *values.shape, round(float(values[-1].sum()), 2)
