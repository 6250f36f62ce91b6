"""Dividing objects and money together, so that nobody envies."""
