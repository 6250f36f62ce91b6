"""From the bytes of a file to text, or to a grid of cells."""
