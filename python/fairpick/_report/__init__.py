"""Results as people read them. Importing this registers their text and notebook forms."""

import importlib.util

from fairpick._report.page import html_report
from fairpick._report.relation import plot_relation

for _name in ("text", "results", "experiments"):
    if importlib.util.find_spec(f"fairpick._report.{_name}"):
        importlib.import_module(f"fairpick._report.{_name}")

__all__ = ["html_report", "plot_relation"]
