"""How an economy, its publisher and its base are named to the reader."""

from underlying.economy.description import Economy
from underlying.language import Language


def base_label(base_year: int) -> list[str]:
    """Nothing for a basket that states no base."""
    return [f"{base_year}=100"] if base_year else []


def vintage_label(vintage: str, base_year: int, *marks: str) -> str:
    said = ", ".join([*base_label(base_year), *marks])
    return f"{vintage} ({said})" if said else vintage


def title(economy: Economy, say: Language) -> str:
    turkish = economy.title_tr or f"{economy.name_tr or economy.name}: enflasyonun ana eğilimi"
    return say(f"Underlying inflation in {economy.name}", turkish)


def credit(economy: Economy, say: Language) -> str:
    turkish = economy.credit_tr or f"Tüketici fiyatlarının kaynağı: {economy.publisher}."
    return say(f"Consumer prices are {economy.publisher}'s.", turkish) * bool(economy.publisher)


def not_real(economy: Economy, say: Language) -> str:
    return say(
        f"these are not {economy.name}'s figures.",
        f"bunlar {economy.name_tr or economy.name} için gerçek rakamlar değildir.",
    )
