"""TurkStat's own seasonal adjustment of the CPI, reproduced from the unadjusted groups."""
