"""Why something is left out for an economy that lacks a feature, in English and Turkish."""

from underlying.economy.description import Feature

REASONS: dict[Feature, tuple[str, str]] = {
    "tree": (
        "The weights are given, and are not recovered from a tree of classes.",
        "Ağırlıklar verilmiştir; sınıf ağacından türetilmez.",
    ),
    "listed_weights": (
        "The subgroups are chosen by their codes, and not by a list of weights.",
        "Alt gruplar bir ağırlık listesine göre değil, kodlarına göre seçilir.",
    ),
    "groups": (
        "The basket is not divided into core groups.",
        "Sepet çekirdek gruplara ayrılmamıştır.",
    ),
    "official": (
        "The publisher's own method of seasonal adjustment is not described.",
        "Yayımcının kendi mevsimsel düzeltme yöntemi tanımlı değildir.",
    ),
    "seasonal": (
        "The components come seasonally adjusted.",
        "Bileşenler mevsimsellikten arındırılmış olarak gelir.",
    ),
    "final": (
        "Past figures may be revised.",
        "Geçmiş rakamlar güncellenebilir.",
    ),
    "bands": (
        "The bands' width has not been tested on this economy's revisions.",
        "Bantların genişliği bu ekonominin güncellemeleriyle sınanmamıştır.",
    ),
    "macro": (
        "No macroeconomic series are named for this economy; trend.spec names them.",
        "Bu ekonomi için makroekonomik seri tanımlı değildir; trend.spec ile tanımlanır.",
    ),
    "published_exclusions": (
        "No exclusion measure has a published index.",
        "Dışlamaya dayalı göstergelerin yayımlanan endeksi yoktur.",
    ),
    "composite": (
        "Its members are not defined for this economy.",
        "Üyeleri bu ekonomi için tanımlı değildir.",
    ),
}
