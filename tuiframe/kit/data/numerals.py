"""Reads numbers that are written as text, as a CSV reader or a pipe gives them."""

import re
from decimal import Decimal
from typing import Literal, TypeAlias

from tuiframe.kit.numbers import CURRENCY_NAMES

DecimalMark: TypeAlias = Literal[".", ","]

_CURRENCY = "[$£¥€₹₩₽₺₪]"
_SPACES = " \u00a0\u202f\u2009"


def _pattern(point: str, group: str) -> re.Pattern[str]:
    # Threes, with one separator throughout; or the twos of India, as in 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?P<sep>[{group}'’_{_SPACES}])(?:\d{{2,3}}(?P=sep))*\d{{3}}"
    return re.compile(
        rf"(?P<open>\()?(?P<sign>[-+−–])?(?:{_CURRENCY}\s?(?P<inner>[-−])?)?"
        rf"(?=[{point}]?\d)(?P<whole>{grouped}|\d*)(?:[{point}](?P<part>\d*))?"
        rf"(?P<power>[eE][-+]?\d{{1,3}})?(?(open)|(?(sign)|(?(inner)|(?P<after>[-−])?)))"
        rf"(?:\s?(?:%|{_CURRENCY}|{CURRENCY_NAMES}))?(?(open)\))"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = re.compile(r"-?[0-9]{1,14}(?:\.[0-9]{1,14})?")
_LONGEST = 400
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {ord("￥"): ord("¥")}


def parse_number(text: str, decimal: DecimalMark = ".") -> float | Decimal | None:
    """The number that a text spells, or None if the whole of it is not one number.

    It may have a sign, separators of thousands, an exponent, "%" or a currency, as "-$1,200.50"
    and "9.50 EUR" do. Brackets make it negative, as does a minus after it. A number that has too
    many digits for a float comes as a `Decimal`.

    Args:
        text: Spaces around it are ignored.
        decimal: The decimal mark, "." or ",". The other one may separate thousands.
    """
    if decimal == "." and len(text) < 16 and _PLAIN.fullmatch(text):
        return float(text)
    if len(text) > _LONGEST:
        return None
    text = text if text.isascii() else text.translate(_FULL_WIDTH)
    if not (found := _PATTERNS[decimal].fullmatch(text.strip())):
        return None
    whole, part = found["whole"].replace(found["sep"] or " ", ""), found["part"] or ""
    negative = found["open"] or found["inner"] or found["after"] or (found["sign"] or "+") != "+"
    plain = f"{'-' if negative else ''}{whole}.{part}{found['power'] or ''}"
    return float(plain) if len(whole + part) <= 15 else Decimal(plain)


def decimal_mark(texts: list[str]) -> DecimalMark:
    """The decimal mark under which most of some texts are numbers. In a tie it is the point.

    Args:
        texts: Such as the values of a column.
    """
    with_mark = [text for text in texts if "," in text or "." in text]
    if not any("," in text for text in with_mark):
        return "."
    points = sum(parse_number(text, ".") is not None for text in with_mark)
    return "," if sum(parse_number(text, ",") is not None for text in with_mark) > points else "."
