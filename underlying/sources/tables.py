"""The one table reader: from a sheet to its tables, with dates down, across, or years by months.

Every filled cell under a header is read or named in a note, and no row is shifted or cut to fit.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from underlying.sources import limits, titles
from underlying.sources.clock import SEARCHED_ROWS, Clock, find_clock, is_spelled_date, time_role
from underlying.sources.dates import (
    ROMAN,
    are_money,
    is_date,
    month_number,
    parse_year,
    quarter_number,
)
from underlying.sources.grids import Cell, Grid, Rows, as_text
from underlying.sources.legend import split_legend, with_legend
from underlying.sources.numbers import is_fraction, is_number
from underlying.sources.table import Table, is_counter, listed
from underlying.sources.text import fold

_SUMMARY = re.compile(r"\b(toplam|total|sum|ortalama|average|mean|yillik|annual)\b")


def read_tables(grid: Grid, name: str) -> tuple[list[Table], list[str]]:
    """A sheet's tables from the top down, and a note for the figures below them that are not."""
    plain, grid = grid, _with_row_names(grid)
    is_guess = grid is not plain and not grid.is_quoted
    notes = [f"{name}: the header is a field short, and is read as R writes it."] * is_guess
    lines, legend = split_legend(grid.rows)
    tables: list[Table] = []
    while lines and not (tables and _opens_rates([grid.rows[i] for i in lines[:4]])):
        table, end = _first_table(grid, lines, name)
        if table is None:
            break
        tables.append(with_legend(table, legend))
        limits.check_limit(len(tables), limits.MAX_TABLES, name, "tables")
        lines = lines[end:]
    if tables and any(_has_figures(grid.rows[i]) for i in lines):
        opening = titles.title_of([grid.rows[lines[0]]]).split("\n")[0]
        notes.append(f"{name}: left out, the rows under {listed([opening])!r}.")
    return tables, notes


def _has_figures(row: Sequence[Cell]) -> bool:
    return any(map(is_number, row))


def _opens_rates(rows: Rows) -> bool:
    """TurkStat puts blocks of rates under a table, with the same labels and dates."""
    words = titles.title_of(row for row in rows if len(row) - row.count("") <= 2)
    return titles.says_rates(words) or titles.says_adjusted(words)


def _with_row_names(grid: Grid) -> Grid:
    """R gives its row names no heading, so that its header is one field short."""
    lines = [i for i, width in enumerate(grid.widths) if width]
    top = next((i for i in lines[::-1] if grid.widths[i] != grid.widths[lines[-1]]), None)
    if top is None or grid.widths[top] != grid.widths[lines[-1]] - 1:
        return grid
    if max(grid.widths[:top], default=0) >= max(grid.widths[top], 2):
        return grid  # It is a row inside the table, which has lost a field.
    header, body = grid.rows[top], [grid.rows[i] for i in lines if i > top]
    says_time = any(map(time_role, fold(header[0]).split()))
    is_dated = is_date(body[0][0]) and not is_date(header[0])
    is_dated = is_dated and (not says_time or is_spelled_date(body[0][1]))
    is_numbered = not is_date(body[0][0]) and is_counter([row[0] for row in body])
    is_across = is_date(header[0]) and is_date(header[1])
    # Unquoted whole numbers may be the two halves of a figure with a decimal comma.
    may_be_split = grid.delimiter == "," and not any(map(is_fraction, body[-1]))
    is_doubtful = (may_be_split and not grid.is_quoted) or not any(row[-1] for row in body)
    if header[0] == "" or is_doubtful or not (is_dated or is_numbered or is_across):
        return grid
    rows = [*grid.rows[:top], ["", *header[:-1]], *grid.rows[top + 1 :]]
    return replace(grid, rows=rows, widths=[w + (i == top) for i, w in enumerate(grid.widths)])


def _first_table(grid: Grid, lines: list[int], name: str) -> tuple[Table | None, int]:
    """The table that the rows numbered `lines` begin with, and how many of them it takes."""
    rows = [grid.rows[i] for i in lines]
    down, across = find_clock(rows), None
    if not down or down.certainty < 2:
        corner = [row[:SEARCHED_ROWS] for row in rows[:SEARCHED_ROWS]]
        across = find_clock(list(zip(*corner, strict=True)))
    if across and across.certainty > (down.certainty if down else 0):
        table, end = read_across(grid, lines, across, name)
    elif down:
        table, end = _read_down(grid, lines, down, name)
    else:
        return None, 0
    return (_by_months(table) if table.stamps else None), end


def _read_down(grid: Grid, lines: list[int], clock: Clock, name: str) -> tuple[Table, int]:
    rows = [grid.rows[i] for i in lines]
    stamps = [""] * clock.first + clock.stamps(rows[clock.first :])
    kept, skipped, end = _data_rows(rows, stamps, clock)
    others = [c for c in range(len(rows[0])) if c not in clock.columns]
    heads, main, title = _header_rows(grid, lines[: clock.first], clock)
    skipped += [i for i in heads if i != main and any(map(is_fraction, rows[i]))]
    columns = list(zip(*(rows[i] for i in kept), strict=True)) or [()] * len(rows[0])
    rejected = listed([f"row {lines[i] + 1} ({as_text(stamps[i] or rows[i][0])})" for i in skipped])
    gaps = (i for above, below in pairwise(kept) for i in range(above + 1, below))
    crossed = listed([titles.title_of([rows[i]]) for i in gaps if _is_title(rows[i], rows, clock)])
    table = Table(
        name,
        titles.title_of([[grid.sheet], *title]),
        [[rows[i][c] for c in others] for i in heads],
        [columns[c] for c in others],
        [stamps[i] for i in kept],
        lambda row: f"row {lines[kept[row]] + 1}",
        lambda column: f"column {others[column] + 1}",
        clock.named,
        grid.delimiter,
        [f"{name}: left out, for want of a date: {rejected}."] * bool(skipped)
        + [f"{name}: read as one table, above and below {crossed!r}."] * bool(crossed),
        grid.misfit([lines[i] for i in heads], [lines[i] for i in kept], name),
        heads.index(main),
    )
    corner = rows[main][clock.columns[0]]
    unheaded = [c for c in table.data if not table.labels(c) and table.has_figures(c)]
    if unheaded and corner != "" and not (time_role(corner) or table.fault):
        place = f"{name}: the dates stand under {corner!r}, and {table.column_at(unheaded[0])}"
        table = replace(table, fault=f"{place} has no heading. Put each heading over its column.")
    return table, end


def _header_rows(grid: Grid, lines: list[int], clock: Clock) -> tuple[list[int], int, Rows]:
    """Which of the rows above the data head its columns, the main one of them, and the titles."""
    above, widths = [grid.rows[i] for i in lines], [grid.widths[i] for i in lines if grid.widths]
    others = [c for c in range(len(above[0])) if c not in clock.columns]
    counts = [sum(row[c] != "" for c in others) for row in above]
    timed = [i for i, row in enumerate(above) if counts[i] and time_role(row[clock.columns[0]])]
    # Failing that, the fullest row: the first with no heading over the dates, or else the last.
    is_open = [row[clock.columns[0]] == "" for row in above]
    main = (
        timed[0]
        if timed
        else max(range(len(above)), key=lambda i: (counts[i], is_open[i], i * (1 - 2 * is_open[i])))
    )
    margin = min(*clock.columns, *(next(c for c, x in enumerate(row) if x != "") for row in above))
    heads = []
    for i, row in enumerate(above):
        # A title starts at the margin, and a comma in it may have spilled into the next column.
        is_apart = counts[i] < max(counts[main], 2) or (widths and widths[i] != widths[main])
        is_title = row[margin] != "" and i < main and is_apart
        is_caption = counts[i] == 1 and counts[main] > 3 and row[others[-1]] == ""
        if i == main or (counts[i] and not (is_title or is_caption)):
            heads.append(i)
    return heads, main, [row for i, row in enumerate(above) if i not in heads]


def _data_rows(rows: Rows, stamps: list[Cell], clock: Clock) -> tuple[list[int], list[int], int]:
    """The rows of data, the undated rows that hold something, and where the next table starts."""
    dated = {stamp for stamp in set(stamps) if is_date(stamp)}
    last_dated = next((i for i in reversed(range(len(rows))) if stamps[i] in dated), 0)
    kept: list[int] = []
    skipped: list[int] = []
    for i in range(clock.first, len(rows)):
        after = kept[-1] + 1 if kept else i
        if stamps[i] in dated:
            if after < i and (
                _opens_rates(rows[after:i] if stamps[i] in stamps[:after] else [])
                or _opens_rates([row for row in rows[after:i] if _is_title(row, rows, clock)])
            ):
                return kept, [j for j in skipped if j < after], after
            kept.append(i)
        elif rows[i] in rows[: clock.first]:
            continue
        elif kept and _is_header(rows[i], clock, rows[clock.first - 1]):
            return kept, [j for j in skipped if j < after], after
        elif _is_damaged(rows[i], as_text(stamps[i]), is_last=i > last_dated):
            kept.append(i)
        elif _has_figures(rows[i][clock.columns[0] + 1 :]) or stamps[i] == "" != rows[i][-1]:
            skipped.append(i)
    return kept, skipped, len(rows)


def _is_title(row: Sequence[Cell], rows: Rows, clock: Clock) -> bool:
    """Words among the data that are no comment or footnote, and do not repeat the table's top."""
    words = titles.title_of([row])
    is_new = row not in rows[: clock.first] and not _has_figures(row)
    return is_new and any(map(str.isalpha, words)) and not words.startswith(("#", "*", "("))


def _is_header(row: Sequence[Cell], clock: Clock, header: Sequence[Cell]) -> bool:
    corner, filled = row[clock.columns[0]], len(row) - row.count("")
    if corner == "":
        return filled >= max(len(header) - header.count(""), 2) and not any(map(is_fraction, row))
    return filled > 1 and (corner == header[clock.columns[0]] or bool(time_role(corner)))


def _is_damaged(row: Sequence[Cell], stamp: str, is_last: bool) -> bool:
    """Whether an undated row was meant as data, and is not a comment, a total or a footnote."""
    if stamp.startswith("#") or stamp.endswith(":") or _SUMMARY.search(fold(stamp)):
        return False
    if any(is_spelled_date(cell) or is_fraction(cell) or month_number(cell) for cell in row):
        return True
    has_digits, has_words = any(map(str.isdigit, stamp)), any(map(str.isalpha, stamp))
    if has_words and not has_digits and is_last:
        return False
    is_year_alone = not stamp and parse_year("".join(map(as_text, row)))
    return (has_digits and not has_words) or (_has_figures(row) and not is_year_alone)


def read_across(grid: Grid, lines: list[int], clock: Clock, name: str) -> tuple[Table, int]:
    """A table with a row for each series. `clock` counts its columns as rows."""
    rows, left, top = [grid.rows[i] for i in lines], clock.first, max(clock.columns) + 1
    end = _end_across(rows, top, left, rows[clock.columns[0]][left : left + 2])
    turned = list(zip(*rows[:end], strict=True))
    stamps = clock.stamps(turned[left:])
    filled = [_has_figures(column[top:]) for column in turned[left:]]
    is_summary = [bool(_SUMMARY.search(fold(stamp))) for stamp in stamps]
    kept = [i for i, s in enumerate(stamps) if is_date(s) or (filled[i] and not is_summary[i])]
    skipped = [as_text(s) for i, s in enumerate(stamps) if filled[i] and is_summary[i]]
    data = [lines[i] for i in range(top, end) if _has_figures(rows[i])]
    table = Table(
        name,
        titles.title_of([[grid.sheet], *rows[: min(clock.columns)]]),
        [column[top:] for column in turned[:left]],
        [[row[left + i] for i in kept] for row in rows[top:end]],
        [stamps[i] for i in kept],
        lambda row: f"column {left + kept[row] + 1}",
        lambda column: f"row {lines[top + column] + 1}",
        clock.named,
        grid.delimiter,
        [f"{name}: left out, for want of a date: {listed(skipped)}."] * bool(skipped),
        grid.misfit([lines[i] for i in clock.columns], data, name),
    )
    return table, end


def _end_across(rows: Rows, top: int, left: int, dates: Sequence[Cell]) -> int:
    """Where the dates come again, or where labels come again under a line of words."""
    seen: set[tuple[Cell, ...]] = set()
    after = top
    for i in range(top, len(rows)):
        cells, labels = rows[i][left : left + 2], tuple(rows[i][:left])
        is_header = list(map(as_text, cells)) == list(map(as_text, dates))
        if seen and (is_header or is_spelled_date(cells[0]) or (after < i and labels in seen)):
            return after
        if _has_figures(rows[i][left:]):
            seen.add(labels)
            after = i + 1
    return len(rows)


def _by_months(table: Table) -> Table:
    """Turn years by months, or by quarters, into a row for each. Other tables stay as they are."""
    if not (parse_year(table.stamps[0]) and (found := _parts_row(table))):
        return table
    parts, at = found
    keys = [c for c in table.data if c not in parts and c < min(parts) and all(table.columns[c])]
    keys = [c for c in keys if c in table.keys]
    years, notes = list(map(as_text, table.stamps)), list(table.notes)
    again = next((i for i, year in enumerate(years) if year in years[:i]), None)
    if again and not keys and any(table.columns[c][again] for c in range(min(parts))):
        notes.append(
            f"{table.name}: left out, from {table.row_at(again)}, where the years restart."
        )
        years = years[:again]
    above = replace(table, header=[r for i, r in enumerate(table.header) if i not in at])
    blocks: list[dict[str, int]] = []
    for column, part in parts.items():
        if not blocks or part in blocks[-1]:
            blocks.append({})
        blocks[-1][part] = column
    cells = [(i, part) for i in range(len(years)) for part in sorted(set(parts.values()))]
    heads = [above.headings[min(b.values())] if above.headings else "" for b in blocks]
    return replace(
        table,
        header=[[*(table.headings[c] for c in keys), *(head or "value" for head in heads)]],
        columns=[[table.columns[c][i] for i, _ in cells] for c in keys]
        + [[table.columns[b[part]][i] if part in b else "" for i, part in cells] for b in blocks],
        stamps=[f"{parse_year(years[i]) or years[i]}-{part}" for i, part in cells],
        row_at=lambda row: table.row_at(cells[row][0]),
        notes=replace(table, notes=notes).left_out([*parts, *keys], "as not a month or quarter"),
        main=0,
        is_one_series=not keys and len(blocks) == 1,
    )


def _parts_row(table: Table) -> tuple[dict[int, str], list[int]] | None:
    """The month or quarter that each column stands for, and the header's rows that say so."""
    found = {}
    for i, row in enumerate(table.header):
        months = {c: f"M{n:02}" for c, cell in enumerate(row) if (n := month_number(cell))}
        quarters = {c: f"Q{n}" for c, cell in enumerate(row) if (n := quarter_number(cell))}
        numerals = [str(ROMAN.get(fold(cell), as_text(cell))) for cell in row]
        numbered = {c: text for c, text in enumerate(numerals) if is_number(text)}
        if list(numbered.values()) == [str(n) for n in range(1, 13)]:
            months = {c: f"M{int(n):02}" for c, n in numbered.items()}
        elif are_money(row):
            months = {}
        if len(set(months.values())) > 2 or len(set(quarters.values())) == 4:
            found[i] = months or quarters
    return (next(iter(found.values())), list(found)) if found else None
