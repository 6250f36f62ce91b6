from fairpick._native import Instance

def count(
    instance: Instance,
    switches: tuple[bool, bool, bool],
    draws: tuple[int, int] | None,
    threads: int,
    seconds: float,
) -> tuple[list[list[int]], list[tuple[list[int], int]]]: ...
def thread_count(wanted: int) -> int: ...
