"""Files that state their own structure, and so need no layout to be inferred."""
