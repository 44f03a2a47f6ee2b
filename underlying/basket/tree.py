"""The classification tree, in which a code's parent is a prefix of it."""

from collections.abc import Iterable

HEADLINE_CODE = "0"
HEADLINE = HEADLINE_CODE  # Its released name.
SUBGROUP_DIGITS = 5


def is_subgroup(code: str) -> bool:
    return len(code) == SUBGROUP_DIGITS and code.isdigit()


def subgroups(codes: Iterable[str]) -> list[str]:
    return sorted(code for code in codes if is_subgroup(code))


def children_by_parent(codes: Iterable[str]) -> dict[str, list[str]]:
    """Parents come before their children. A level that a file lacks is stepped over."""
    known = set(codes)
    children: dict[str, list[str]] = {}
    for code in sorted(known - {HEADLINE_CODE}):
        prefixes = (code[:length] for length in range(len(code) - 1, 1, -1))
        parent = next((prefix for prefix in prefixes if prefix in known), HEADLINE_CODE)
        children.setdefault(parent, []).append(code)
    return dict(sorted(children.items(), key=lambda item: len(item[0])))
