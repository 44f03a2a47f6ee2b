"""No shipped check or label lacks its Turkish."""

import re
import tomllib
from html import unescape
from pathlib import Path
from string import Formatter

import pandas as pd
import pytest

import underlying
from expectations import schema
from expectations.audit import suite_of
from tests.helpers import query
from tests.helpers import underlying as run
from underlying.bulletin.turkish import label_in_turkish, message_in_turkish
from underlying.bulletin.turkish.messages import PHRASES
from underlying.warehouse.catalogue import tables

LIBRARY = Path(underlying.__file__).parent
RULES = [rule for table in tables() for rule in suite_of(table).rules]


def filled(template):
    values = {}
    for _, name, form, _ in Formatter().parse(template):
        if name and "%" in form:
            values[name] = pd.Timestamp("2025-03-01")
        elif name and form:
            values[name] = 1.5
        elif name:
            values[name] = "computed" if name in (*PHRASES, "origin") else "2025-03"
    return template.format(**values)


def test_every_check_is_described_in_turkish():
    descriptions = {schema.DESCRIPTION, *(rule.description for rule in RULES)}
    assert [text for text in descriptions if message_in_turkish(text) == text] == []


def test_every_warning_has_its_finding_and_its_remedy_in_turkish():
    left = []
    for rule in (rule for rule in RULES if rule.severity == "warn"):
        turkish = message_in_turkish(f"{filled(rule.finding)}. {rule.remedy}")
        wording = [words for words, *_ in Formatter().parse(rule.finding)]
        english = [rule.remedy, *(words for words in wording if re.search("[a-z]{3}", words))]
        left += [(rule.name, words) for words in english if words in turkish]
    assert left == []


@pytest.mark.parametrize(
    ("english", "turkish"),
    [
        (
            "we put C at -0.12% in 2025-09, and TurkStat at 2.50%. Gaps are left empty.",
            "Eylül 2025 ayında C için bizim hesabımız −%0,12, TÜİK'inki %2,50. "
            "Boşluklar boş bırakıldı.",
        ),
        (
            "V_1.5 is unavailable in 2026-01; series 01.1; and 3 more. Gaps are left empty.",
            "V_1.5, Ocak 2026 ayı için hesaplanamıyor; 01.1 serisi; ve 3 tane daha. "
            "Boşluklar boş bırakıldı.",
        ),
        (
            "rate: lacks a piece, as no file holds TP.A.1. The study goes on with what there is.",
            "rate: bir parçası eksik, çünkü hiçbir dosyada TP.A.1 yok. "
            "Çalışma eldeki verilerle sürüyor.",
        ),
        (
            "oil: steps from 210.5 to 100 in 2021-01. Gaps are left empty.",
            "oil: Ocak 2021 ayında 210,5 düzeyinden 100 düzeyine geçiyor. Boşluklar boş bırakıldı.",
        ),
        (
            "the full UIG leaves out PPI: mining, M1 (more than three months behind the CPI). "
            "Gaps are left empty.",
            "tam UIG şu serileri dışarıda bırakıyor: ÜFE: madencilik, M1 (TÜFE'nin üç aydan fazla "
            "gerisinde). Boşluklar boş bırakıldı.",
        ),
        (
            "subgroup 04510 from 2026-07: {tariff} held constant. Gaps are left empty.",
            "Temmuz 2026 ayından itibaren 04510 alt grubu: {tariff} held constant. "
            "Boşluklar boş bırakıldı.",
        ),
        ("A user's own gate. It says so.", "A user's own gate. It says so."),
    ],
)
def test_months_and_figures_are_turkish_and_codes_and_users_words_are_kept(english, turkish):
    assert message_in_turkish(english) == turkish


def test_the_phrases_are_still_those_that_the_library_writes():
    files = [*LIBRARY.rglob("*.py"), *LIBRARY.glob("economy/*.toml")]
    files += LIBRARY.parent.glob("expectations/*.py")
    source = re.sub(r'"\s+f?"', "", "".join(path.read_text("utf-8") for path in files))
    catalogue = tomllib.loads((LIBRARY / "bulletin/turkish/checks.toml").read_text("utf-8"))
    for phrase in catalogue["phrases"]:
        wording = [
            words.strip().removeprefix("no file ") for words, *_ in Formatter().parse(phrase)
        ]
        assert any(len(words) > 4 and words in source for words in wording), phrase


def test_every_label_of_a_shipped_spec_is_in_the_catalogue():
    specs = "".join(path.read_text("utf-8") for path in LIBRARY.glob("[!r]*/specs/*.toml"))
    labels = set(re.findall(r'\blabel = "(.*?)"', specs))
    same = {label for label in labels if label_in_turkish(label) == label}
    assert same == {"M1", "M2", "BIST 100", "Divisia M1", "Divisia M2"}
    assert label_in_turkish("Policy rate, my own") == "Policy rate, my own"


def test_the_turkish_bulletin_has_its_checks_in_turkish(built_home, tmp_path):
    out = tmp_path / "bulten.html"
    assert run("report", "--language", "tr", "--out", out, "--home", built_home).status == 0
    page, details = (
        unescape(out.read_text("utf-8")),
        query(built_home, "from mart.checks")["detail"],
    )
    assert [detail for detail in set(details) if detail in page] == []
    assert "Hiçbir seride aynı ay iki kez geçmiyor." in page and "dil modeli" in page
