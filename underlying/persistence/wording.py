"""What a verdict and its notes say, in English and in Turkish."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

# Picks one of two wordings, the English first.
Say = Callable[[str, str], str]

NOTES = {
    "level_shift": (
        "This may be only a shift in the level of inflation, which gives the same ratios.",
        "Bu, yalnızca enflasyonun düzeyinde bir kayma olabilir; kayma da aynı oranları verir.",
    ),
    "shift_untested": (
        "A shift in level could not be tested for, since the series is flat at one end.",
        "Seri bir ucunda sabit olduğundan düzey kayması sınanamadı.",
    ),
    "edge": (
        "The date is at the edge of the months searched, so the true one may lie beyond it.",
        "Tarih, taranan ayların sınırında; gerçek tarih bunun ötesinde olabilir.",
    ),
    "unconfirmed": ("Not confirmed by {tests}.", "{tests} bunu doğrulamıyor."),
    "volatility": (
        "Once the variance is allowed to change (wild bootstrap), most ratio tests no longer "
        "reject: this may be a change in volatility rather than in persistence.",
        "Varyansın değişmesine izin verilince (wild bootstrap) oran testlerinin çoğu artık "
        "reddetmiyor: değişen, kalıcılık değil oynaklık olabilir.",
    ),
    "opposite": (
        "By {tests} there is also a {change}{when}. The tests assume one change, and "
        "there may be several.",
        "{tests} ayrıca{when} {change} buluyor. Testler tek değişim varsayar; birden fazla "
        "olabilir.",
    ),
    "other_date": (
        "{tests} dates the change differently{when}.",
        "{tests} değişimi farklı tarihliyor{when}.",
    ),
    "lone_vote": ("{tests} finds a {change}{when}.", "{tests}{when} {change} buluyor."),
    "plain_only": (
        "Plain ratio tests reject ({tests}) where the modified ones do not, as happens when a "
        "series has a unit root throughout.",
        "Yalın oran testleri reddediyor ({tests}), düzeltilmiş olanlar reddetmiyor; seri baştan "
        "sona birim köklüyse böyle olur.",
    ),
    "maximum_only": (
        "The maximum form rejects ({tests}) where the mean does not, as happens with a brief "
        "episode or with more than one change.",
        "En büyük değer biçimi reddediyor ({tests}), ortalama biçimi reddetmiyor; kısa bir dönem "
        "ya da birden fazla değişim varsa böyle olur.",
    ),
    "stationary_ends": (
        "The ADF tests reject a unit root at both ends of the sample.",
        "ADF testleri örneklemin iki ucunda da birim kökü reddediyor.",
    ),
    "stationary_start": (
        "The ADF tests reject a unit root only from the start of the sample.",
        "ADF testleri birim kökü yalnızca örneklemin başından bakıldığında reddediyor.",
    ),
    "stationary_end": (
        "The ADF tests reject a unit root only from the end of the sample.",
        "ADF testleri birim kökü yalnızca örneklemin sonundan bakıldığında reddediyor.",
    ),
}
FINDINGS = {
    "rose": "arttı",
    "fell": "azaldı",
    "unclear": "belirsiz",
    "no change found": "değişim bulunmadı",
}


def english(first: str, second: str) -> str:
    return first


@dataclass(frozen=True)
class Note:
    """One way in which the tests disagree. `kind` is a key of `NOTES`."""

    kind: str
    tests: str = ""
    direction: str = ""
    month: pd.Timestamp | None = None
    at_edge: bool = False

    def text(self, say: Say = english) -> str:
        when = after(self.month, say)
        if self.at_edge:
            when += say(", the edge of the search", " (taramanın sınırı)")
        if when and self.kind == "other_date":
            when = f":{when}"
        change = say(self.direction, "artış" if self.direction == "rise" else "azalış")
        return say(*NOTES[self.kind]).format(tests=self.tests, change=change, when=when)


def after(month: pd.Timestamp | None, say: Say = english) -> str:
    if month is None or pd.isna(month):
        return ""
    return say(f" after {month:%Y-%m}", f" {month:%Y-%m} sonrasında")


def sentence(
    finding: str, rise: int, fall: int, month: pd.Timestamp | None, say: Say = english
) -> str:
    """The finding, given the votes of the four main tests for a rise and for a fall."""
    if finding == "no change found":
        return say(
            "No change in persistence was found: none of the 4 main tests rejects.",
            "Kalıcılıkta değişim bulunmadı: 4 ana testin hiçbiri reddetmiyor.",
        )
    if finding == "unclear":
        return say(
            f"The evidence is unclear: of the 4 main tests, {rise} for a rise in persistence and "
            f"{fall} for a fall.",
            f"Bulgular belirsiz: 4 ana testten {rise} tanesi kalıcılıkta artış, {fall} tanesi "
            "azalış gösteriyor.",
        )
    when = after(month, say)
    return say(
        f"Persistence {finding}{when}, according to {rise + fall} of the 4 main tests.",
        f"4 ana testin {rise + fall} tanesine göre kalıcılık{when} {FINDINGS[finding]}.",
    )
