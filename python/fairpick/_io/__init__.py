"""Reading and writing files."""

from fairpick._io.allocations import read_allocation
from fairpick._io.formats.json_text import read_json as read_json
from fairpick._io.naming import resolve_names as resolve_names
from fairpick._io.terms import read_named_numbers as read_named_numbers
from fairpick._io.values import read
from fairpick._io.writing import values_as_csv as values_as_csv
from fairpick._io.writing import write_allocation as write_allocation
from fairpick._io.writing import write_values as write_values

__all__ = ["read", "read_allocation"]
