"""Layouts that need more than the table reader. `read` returns None for other sheets."""
