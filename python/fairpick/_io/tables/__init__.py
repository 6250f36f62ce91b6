"""From one grid of cells to values, or to an allocation."""
