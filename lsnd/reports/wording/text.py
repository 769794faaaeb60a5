"""Numbers, amounts and lists, as a sentence or a table's cell gives them."""

NOTHING = "–"


def number(value: float | None, decimals: int = 0, sign: str = "") -> str:
    return NOTHING if value is None or value != value else f"{value:{sign}z,.{decimals}f}"


def share(part: float) -> str:
    """A whole percentage, which reads 100% only for the whole."""
    return f"{min(part, 0.99) if part < 0.9995 else 1:.0%}"


def money(usd: float) -> str:
    """The size of an amount, as it would be said aloud."""
    size = abs(usd)
    return f"USD {size / 1e6:,.{1 if size >= 1e7 else 2}f} million" if size >= 1e6 else f"USD {size:,.0f}"


def gap_pct(profit_usd: float, bound_usd: float) -> float:
    from lsnd_core.bounds import gap

    return 100 * gap(profit_usd, bound_usd)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
