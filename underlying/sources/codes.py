"""COICOP codes, and the leading zeros that spreadsheets take from them."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from underlying.basket.tree import HEADLINE_CODE
from underlying.errors import InputError
from underlying.sources.grids import Cell, as_text
from underlying.sources.text import fold

HEADLINE = HEADLINE_CODE  # Its released name.
_HEADLINE_LABELS = re.compile(
    r"00?|(1 )?(genel( tufe| endeks)?|tufe( genel)?|cpi|general( cpi| index)?|headline( cpi)?)"
)
_VALID = re.compile(r"0|(0[1-9]|1[0-3])\d{0,3}")
# Tables list their codes level by level, or each parent before its children.
_ORDERS: tuple[Callable[[str], tuple[int, str]], ...] = (
    lambda code: (len(code), code),
    lambda code: (0, code),
)


def code_digits(cell: Cell) -> str | None:
    """The digits of a cell that may be a code, `01.1.1` included; the headline is `0`."""
    text = str(cell).lstrip("'=").strip('"')
    text = re.sub(r"^X(?=\d+$)", "", text)  # R puts an X before a heading that is a number.
    if type(cell) is float or re.fullmatch(r"[1-9]\d{2,}[.,]0+|\d[.,]0+", text):
        text = re.sub(r"[.,]0+$", "", text)
    elif re.fullmatch(r"\d\d(\.\d){1,3}", text):
        text = text.replace(".", "")
    if _HEADLINE_LABELS.fullmatch(fold(text)):
        return HEADLINE_CODE
    return text if re.fullmatch(r"[0-9]{1,5}", text) else None


def item_parent(cell: Cell) -> str | None:
    """The subgroup of a seven-digit item, which may have lost its leading zero."""
    text = as_text(cell).lstrip("'=").strip('"')
    return text.zfill(7)[:5] if re.fullmatch(r"(0?[1-9]|1[0-3])[0-9]{5}", text) else None


def restore_codes(cells: Sequence[Cell], name: str) -> list[str]:
    """The codes of one table, given in its order, with any lost zeros put back.

    `1111` may be subclass 01111 or class 1111. The levels that the table holds, its tree and its
    order settle which; if they do not, the file is refused.
    """
    options = _options(cells, name)
    if any(len(codes) > 1 for codes in options):
        options = _fit_levels(options)
        options = _fit_tree(options)
    doubtful = next((codes for codes in options if len(codes) > 1), None)
    if doubtful is None:
        return [codes[0] for codes in options]
    fitting = [fit for key in _ORDERS if all(fit := _fit_order(options, key))]
    if fitting and fitting[0] == fitting[-1] and all(len(codes) == 1 for codes in fitting[0]):
        return [codes[0] for codes in fitting[0]]
    raise InputError(
        f"{name}: the codes have lost their leading zeros, and nothing in the file says whether "
        f"{doubtful[0]} is {doubtful[0]} or {doubtful[1]}. Use the file as it was downloaded, or "
        "format the codes as text and put the zeros back."
    )


def restore_code_column(cells: Sequence[Cell], periods: Sequence[Hashable], name: str) -> list[str]:
    """`restore_codes` for a long table, where a code stands once in each period."""
    distinct = list(dict.fromkeys(cells))
    options = dict(zip(distinct, _options(distinct, name), strict=True))
    if all(len(codes) == 1 for codes in options.values()):
        return [options[cell][0] for cell in cells]
    by_period = defaultdict(list)
    for cell, period in zip(cells, periods, strict=True):
        by_period[period].append(cell)
    settled: dict[tuple[Cell, ...], list[str]] = {}
    restored = {}
    for period, listed in by_period.items():
        if tuple(listed) not in settled:
            settled[tuple(listed)] = restore_codes(listed, f"{name}, {str(period)[:7]}")
        restored[period] = iter(settled[tuple(listed)])
    return [next(restored[period]) for period in periods]


def _options(cells: Sequence[Cell], name: str) -> list[list[str]]:
    """The one or two codes that each cell may stand for."""
    digits = [code_digits(cell) or "" for cell in cells]
    kept = {text for text in digits if text.startswith("0") and text != HEADLINE_CODE}
    options = []
    for cell, text in zip(cells, digits, strict=True):
        codes = [code for code in (text, "0" + text) if text and _VALID.fullmatch(code)]
        if not codes:
            raise InputError(
                f"{name}: {str(cell)[:40]!r} is not a code. Use 0 for the headline, or a COICOP "
                "code of two to five digits, such as 01 or 01111."
            )
        is_intact = kept and isinstance(cell, str)
        # No group is numbered 010, so 10, 101 and 1010 always belong to education.
        if is_intact or text.startswith("10") or codes[-1] in kept:
            codes = codes[:1]
        options.append(codes)
    return options


def _sure_levels(options: list[list[str]]) -> set[int]:
    return {len(codes[0]) for codes in options if len(codes) == 1}


def _fit_levels(options: list[list[str]]) -> list[list[str]]:
    levels = _sure_levels(options)
    return [[code for code in codes if len(code) in levels] or codes for codes in options]


def _fit_tree(options: list[list[str]]) -> list[list[str]]:
    """Drop readings that would lack a parent or a child at a level that the table holds."""
    levels = _sure_levels(options) - {1}
    possible = {code for codes in options for code in codes}
    parents = {code[:-1] for code in possible}

    def fits(code: str) -> bool:
        has_parent = len(code) - 1 not in levels or code[:-1] in possible
        return has_parent and (len(code) + 1 not in levels or code in parents)

    pruned = [[code for code in codes if fits(code)] or codes for codes in options]
    return options if pruned == options else _fit_tree(pruned)


def _fit_order(options: list[list[str]], key: Callable[[str], tuple[int, str]]) -> list[list[str]]:
    """Keep the readings that lie on some strictly rising path through the table."""
    fit = [list(codes) for codes in options]
    for i in range(1, len(fit)):
        fit[i] = [code for code in fit[i] if any(key(c) < key(code) for c in fit[i - 1])]
    for i in reversed(range(len(fit) - 1)):
        fit[i] = [code for code in fit[i] if any(key(code) < key(c) for c in fit[i + 1])]
    return fit
