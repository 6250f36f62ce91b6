"""Judging an allocation: the criteria, the audit, the shares and the shape of the preferences."""
