"""Great Expectations suites, one per table."""

import os

# Great Expectations reads this when it is first imported.
os.environ["GX_ANALYTICS_ENABLED"] = "false"
