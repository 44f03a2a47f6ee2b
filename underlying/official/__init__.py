"""TurkStat's own seasonal adjustment of the CPI, reproduced from the unadjusted groups."""

# This package serves the commands, and offers nothing to call on its own.
__all__: list[str] = []
