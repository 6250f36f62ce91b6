from collections.abc import Sequence

def best_bundles(
    offers: Sequence[tuple[float, float]],
    held: float,
    needs: Sequence[float],
    highest: float,
    log_factor: float,
) -> list[list[int]]: ...
