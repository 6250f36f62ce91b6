"""Results as people read them. Importing this registers their text and notebook forms."""

import importlib.util

for _name in ("text", "results", "experiments"):
    if importlib.util.find_spec(f"fairpick._report.{_name}"):
        importlib.import_module(f"fairpick._report.{_name}")
