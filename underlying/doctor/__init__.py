"""Checking this machine and the live services, for `underlying doctor`."""
