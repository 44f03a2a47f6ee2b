"""The stored results in words and as an overview, for the terminal and the bulletin."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from underlying.language import Language
from underlying.persistence.verdict import VOTING
from underlying.persistence.wording import FINDINGS, NOTES, Note, after, sentence

# Notes that the overview marks beside a date.
_MARKS = {"edge": "*", "level_shift": "†", "volatility": "‡"}
# With more series than this, only the first gets a paragraph of its own.
_MOST_FEATURED = 6


@dataclass(frozen=True)
class Narrative:
    verdicts: pd.DataFrame
    tests: pd.DataFrame
    notes: dict[tuple[str, str], list[Note]]
    say: Language
    # The shift test of each series, with a constant. The first release did not store it.
    shifts: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, read: Callable[[str], pd.DataFrame], say: Language | None = None) -> "Narrative":
        """Build the narrative from `read`, which gives one run's rows of a table."""
        notes = defaultdict(list)
        for row in read("mart.persistence_notes").sort_values("number").itertuples():
            month = None if pd.isna(row.month) else row.month
            note = Note(row.kind, row.tests, row.direction, month, row.at_edge)
            notes[row.series, row.model].append(note)
        verdicts = read("mart.persistence_verdicts").set_index(["series", "model"])
        tests = read("mart.persistence_tests").set_index(["series", "model", "name", "variant"])
        rows = read("mart.persistence_level_shifts").itertuples()
        shifts = {row.series: row for row in rows if row.model == "constant"}
        return cls(verdicts, tests.sort_index(), notes, say or Language(), shifts)

    @property
    def names(self) -> list[str]:
        return list(self.verdicts.sort_values("position").index.unique("series"))

    @property
    def featured(self) -> list[str]:
        return self.names[:1] if len(self.names) > _MOST_FEATURED else self.names

    def verdict(self, name: str, model: str = "constant") -> Any:
        return self.verdicts.loc[name, model]

    def finding(self, name: str, model: str = "constant") -> str:
        """State a series' finding in a few words, with the marks that `key` explains."""
        verdict, say = self.verdict(name, model), self.say
        when = after(verdict.break_month, say)
        marks = "".join(_MARKS.get(note.kind, "") for note in self.notes[name, model])
        return say(verdict.finding + when, f"{when} {FINDINGS[verdict.finding]}".strip()) + marks

    def overview(self) -> pd.DataFrame:
        say, p_values = self.say, self.tests["p_value"]
        rows = {
            name: {
                say("Months", "Aylar"): "{0.first_month:%Y-%m} – {0.last_month:%Y-%m}".format(
                    self.verdict(name)
                ),
                say("Persistence", "Kalıcılık"): self.finding(name),
                **{test[:2]: p_values[name, "constant", test, variant] for test, variant in VOTING},
                **({say("Shift", "Kayma"): self._shift_p_value(name)} if self.shifts else {}),
                say("With a trend", "Trend ile"): self.finding(name, "trend"),
            }
            for name in self.names
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis(say("Series", "Seri"))

    def _shift_p_value(self, name: str) -> float:
        return self.shifts[name].p_value if name in self.shifts else float("nan")

    def key(self) -> list[str]:
        percent = round(100 * self.verdicts["level"].iloc[0], 1)
        level = self.say.percent(percent, 1 if percent % 1 else 0)
        method = self.say(
            "KL, KS, RS and R are the p-values of the four main tests about a constant; 0.001 is "
            f"the smallest shown. A change needs two of them at {level}, in the same direction. A "
            "rise is a move from stationary, I(0), to a unit root, I(1); a fall is the reverse.",
            "KL, KS, RS ve R, sabit terimli dört ana testin p değerleridir; en küçük değer 0,001 "
            f"olarak gösterilir. Değişim için ikisinin {level} düzeyinde aynı yönü göstermesi "
            "gerekir. Artış, durağanlıktan, I(0), birim köke, I(1), geçiştir; azalış tersidir.",
        )
        if self.shifts:
            method += self.say(
                " Shift is the p-value of the null that only the level and volatility changed.",
                " Kayma, yalnızca düzey ve oynaklığın değiştiği hipotezinin p değeridir.",
            )
        used = {note.kind for notes in self.notes.values() for note in notes}
        marks = [
            f"{mark} {self.say(*NOTES[kind])}" for kind, mark in _MARKS.items() if kind in used
        ]
        return [method, *marks]

    def answer(self, name: str) -> str:
        verdict, say = self.verdict(name), self.say
        if name in self.shifts:
            return f"{self._sentence(verdict)} {self._beyond_a_shift(name)}"
        if pd.isna(verdict.break_month):
            return self._sentence(verdict)
        before, later = say.percent(verdict.mean_before_pct), say.percent(verdict.mean_after_pct)
        was, now = map(say.number, (verdict.autocorrelation_before, verdict.autocorrelation_after))
        return self._sentence(verdict) + say(
            f" Monthly inflation averaged {before} before and {later} after; its correlation "
            f"with the previous month went from {was} to {now}.",
            f" Aylık enflasyon ortalaması önce {before}, sonra {later}; önceki ayla korelasyonu "
            f"önce {was}, sonra {now}.",
        )

    def _beyond_a_shift(self, name: str) -> str:
        shift, say = self.shifts[name], self.say
        when, p = after(shift.shift_month, say), say.number(shift.p_value, 3)
        before, later = say.percent(shift.mean_before_pct), say.percent(shift.mean_after_pct)
        was, now = map(say.number, (shift.persistence_before, shift.persistence_after))
        outcome = say("a change that chance can explain", "bu fark rastlantıyla açıklanabilir")
        if shift.p_value <= self.verdict(name).level:
            outcome = say(
                "more than this shift explains, though several shifts could",
                "tek kayma bu farkı açıklamaz, birkaç kayma açıklayabilir",
            )
        return say(
            f"The likeliest shift in level or volatility came{when}: monthly inflation averaged "
            f"{before} before and {later} after. Net of it, persistence (1 is a unit root) went "
            f"from {was} to {now}, {outcome} (p = {p}).",
            f"Düzey ya da oynaklıkta en olası kayma{when}: aylık enflasyon ortalaması önce "
            f"{before}, sonra {later}. Kayma ayıklanınca kalıcılık (1 birim köktür) önce {was}, "
            f"sonra {now}; {outcome} (p = {p}).",
        )

    def doubts(self, name: str) -> list[str]:
        """List the ways in which the tests on one series disagree."""
        doubts = [note.text(self.say) for note in self.notes[name, "constant"]]
        if changed := self._changed_by_trend(name):
            details = [note.text(self.say) for note in self.notes[name, "trend"]]
            doubts.append(" ".join([changed, *details]))
        return doubts

    def doubts_on_the_rest(self) -> list[str]:
        """List the unmarked disagreements for the series that have no paragraph.

        Each appears once, and the commonest comes first.
        """
        other_date = self.say(
            "A regression test dates the change more than a year away.",
            "Bir regresyon testi değişimi bir yıldan fazla farkla tarihliyor.",
        )
        concerned = defaultdict(list)
        for name in self.names[len(self.featured) :]:
            doubts = [
                other_date if note.kind == "other_date" else note.text(self.say)
                for note in self.notes[name, "constant"]
                if note.kind not in _MARKS
            ]
            for doubt in filter(None, dict.fromkeys([*doubts, self._changed_by_trend(name)])):
                concerned[doubt].append(name)
        ordered = sorted(concerned.items(), key=lambda item: -len(item[1]))
        return [f"{', '.join(names)}: {doubt}" for doubt, names in ordered]

    def _changed_by_trend(self, name: str) -> str:
        trend = self.verdict(name, "trend")
        if trend.finding == self.verdict(name).finding:
            return ""
        opening = self.say(
            "Allowing a trend changes the answer.", "Trend eklenince sonuç değişiyor."
        )
        return f"{opening} {self._sentence(trend)}"

    def _sentence(self, verdict: Any) -> str:
        votes = verdict.votes_rise, verdict.votes_fall
        return sentence(verdict.finding, *votes, verdict.break_month, self.say)
