"""Turning a document's values round, where the user says that its rows are objects."""

from fairpick._io.reading import Reading
from fairpick._model.matrix import Matrix


def oriented(matrix: Matrix, reading: Reading) -> Matrix:
    if not reading.transpose:
        return matrix
    return Matrix(list(zip(*matrix.rows, strict=True)), matrix.objects, matrix.agents)
