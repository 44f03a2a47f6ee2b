"""The gates that the data went through, and what they warned of."""

from collections.abc import Iterator, Sequence

import pandas as pd

from underlying.bulletin.blocks import Block, Folded, Notice, Paragraph, Table
from underlying.bulletin.language import Language
from underlying.bulletin.turkish import message_in_turkish


def verdict(checks: pd.DataFrame, say: Language) -> str:
    """A published run has no failed error, so whatever did not pass is a warning."""
    warned = int((~checks["passed"]).sum())
    if not warned:
        return say(f"Passed all {len(checks)} checks", f"{len(checks)} denetimin tümünden geçti")
    return say(
        f"Passed its checks, with {warned} warning{'s' * (warned > 1)}",
        f"Denetimlerden {warned} uyarıyla geçti",
    )


def _worded(detail: str, say: Language) -> str:
    return message_in_turkish(detail) if say.code == "tr" else detail


def warnings(checks: pd.DataFrame, say: Language) -> Iterator[Notice]:
    lead = say("Warning from", "Uyarı,")
    for check in checks[~checks["passed"]].itertuples():
        yield Notice(f"{lead} {check.name} ({check.asset}): {_worded(check.detail, say)}")


def blocks(
    checks: pd.DataFrame, inputs: pd.DataFrame, say: Language, notes: Sequence[str] = ()
) -> Iterator[Block]:
    passed, total = int(checks["passed"].sum()), len(checks)
    yield Paragraph(
        say(
            f"Of {total} checks, {passed} passed and {total - passed} warned. A blocking check "
            "that fails stops the run, so its figures never reach this page.",
            f"{total} denetimden {passed} tanesi geçti, {total - passed} tanesi uyarı verdi. "
            "Engelleyici bir denetimden kalan veri yayımlanmaz ve bu sayfaya ulaşmaz.",
        )
    )
    yield from warnings(checks, say)
    yield from (Paragraph(f"{say('Note', 'Not')}: {note}") for note in notes)
    yield Folded(say("Every check", "Tüm denetimler"), [_every_check(checks, say)])
    if not inputs.empty:
        yield Folded(say("The input files", "Girdi dosyaları"), [_files(inputs, say)])


def left_out(rows: pd.DataFrame | None, say: Language) -> Iterator[Folded]:
    if rows is None or rows.empty:
        return
    kinds = {
        "measure": say("Measure", "Gösterge"),
        "table": say("Table", "Tablo"),
        "gate": say("Check", "Denetim"),
    }
    rows = pd.concat(rows[rows["kind"] == kind] for kind in kinds)
    frame = pd.DataFrame(
        {
            say("Kind", "Tür"): rows["kind"].map(kinds),
            say("Why", "Neden"): rows[say("reason", "reason_tr")],
        }
    )
    title = say("What does not apply to this economy", "Bu ekonomi için geçerli olmayanlar")
    yield Folded(
        title, [Table(title, frame.set_axis(pd.Index(rows["name"], name=say("Name", "Ad"))))]
    )


def _every_check(checks: pd.DataFrame, say: Language) -> Table:
    kinds = {"error": say("Blocking", "Engelleyici"), "warn": say("Warning", "Uyarı")}
    outcomes = {True: say("Passed", "Geçti"), False: say("Warned", "Uyardı")}
    checks = checks.sort_values("passed", kind="stable")
    frame = pd.DataFrame(
        {
            say("Table", "Tablo"): checks["asset"],
            say("Kind", "Tür"): checks["severity"].map(kinds),
            say("Outcome", "Sonuç"): checks["passed"].map(outcomes),
            say("Detail", "Ayrıntı"): checks["detail"].map(lambda text: _worded(text, say)),
        }
    )
    index = pd.Index(checks["name"], name=say("Check", "Denetim"))
    return Table(say("Checks", "Denetimler"), frame.set_axis(index))


def _files(inputs: pd.DataFrame, say: Language) -> Table:
    rows = inputs.groupby(["file_name", "snapshot_id"], as_index=False).agg(
        first=("first_month", "min"), last=("last_month", "max")
    )
    frame = pd.DataFrame(
        {
            say("From", "Başlangıç"): pd.to_datetime(rows["first"]),
            say("To", "Bitiş"): pd.to_datetime(rows["last"]),
            "SHA-256": rows["snapshot_id"].str[:16] + "…",
        }
    )
    index = pd.Index(rows["file_name"], name=say("File", "Dosya"))
    return Table(say("Files", "Dosyalar"), frame.set_axis(index))
