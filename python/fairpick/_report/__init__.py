"""Results as people read them. Importing this registers their text and notebook forms."""

from fairpick._report import experiments, results, text  # noqa: F401
from fairpick._report.page import html_report
from fairpick._report.relation import plot_relation

__all__ = ["html_report", "plot_relation"]
