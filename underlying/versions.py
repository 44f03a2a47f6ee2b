"""The version of each method, by the group of assets that applies it.

Raise one when a change alters that group's results. Stored results that rest on the older version
then count as stale, and nothing else makes them so. The tests notice an omission.
"""

INFLATION = {
    "raw": 1,
    "basket": 1,
    "seasonal": 1,
    "factor_model": 1,
    "measures": 1,
    "official": 1,
    "evaluation": 1,
    "real_time": 1,
    "bulletin": 1,
}
STUDIES = {
    "macro": 1,
    "favar": 1,
    "nowcast": 1,
    "nowcast_evaluation": 1,
    "persistence": 1,
    "regional": 1,
    "trend": 1,
}


def versions_of(*groups: str) -> dict[str, int]:
    """A group that is not listed is at its first version."""
    return {group: (INFLATION | STUDIES).get(group, 1) for group in groups}
