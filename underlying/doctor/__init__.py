"""Checking this machine and the live services, for `underlying doctor`."""

# This package serves the commands, and offers nothing to call on its own.
__all__: list[str] = []
