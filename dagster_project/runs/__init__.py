"""Building and publishing, with or without Dagster's engine."""
