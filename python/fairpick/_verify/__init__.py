"""Rechecking a saved report, in plain Python and with none of the code that produced it."""

from fairpick._verify.verification import Verification, verify

__all__ = ["Verification", "verify"]
