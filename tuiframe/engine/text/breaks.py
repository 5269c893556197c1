"""Finds where a line may break, by UAX #14. ASCII is answered without loading any table."""

import re
from collections.abc import Iterator
from functools import cache

_CONTEXT = 4  # No rule looks further ahead than this.
_LAST_IDEOGRAPH = re.compile(".*[\u4e00-\u9fff]", re.DOTALL)


def opportunities(text: str, start: int, end: int, stop: int) -> Iterator[int]:
    """Where `text[:stop]` may break, from `end` back to just after `start`."""
    window = text[start : min(end + _CONTEXT, stop)].replace("\t", " ")
    if window.isascii() and window.isprintable():
        forbidden = _ascii_rules().match
        for at in range(end - start, 0, -1):
            if not forbidden(window, at) and not _held_from_afar(window, at):
                yield start + at
    else:
        from wcwidth import iter_line_breaks

        # No rule looks back past an ideograph, and the caller seldom wants more than one break.
        while end > start:
            near = _LAST_IDEOGRAPH.match(window, 0, end - start)
            begin = near.end() - 1 if near else 0
            breaks = iter_line_breaks(window[begin : end - start + _CONTEXT])
            found = [start + begin + place.index for place in breaks]
            yield from (at for at in reversed(found) if at <= end)
            end = start + begin


@cache
def _ascii_rules() -> re.Pattern[str]:
    """Matches where the characters around a position forbid a break."""
    letter = "A-Za-z#&*<=>@^_`~"
    affix = r"$+\\%"
    opening = r"(\[{"
    return re.compile(
        rf"""(?=[ )\]}}!?/])                                 # LB7, LB13
          | (?<=[{opening}])                                 # LB14
          | (?=[,.:;]) (?! (?<=[ ]) .\d )                    # LB15c, LB15d
          | (?<![ ]) (?:                                     # LB18
              (?=["'|-]) | (?<=["'])                         # LB19, LB21
            | (?<![^ ]-) (?<=-) (?=[{letter}])               # LB20a
            | (?<=[{letter}\d{affix},.:;)\]]) (?=[{letter}\d])   # LB23 to LB25, LB28 to LB30
            | (?<=[{letter}\d]) (?=[{affix}{opening}])       # LB24, LB25, LB30
            | (?<=[{affix}]) (?=[{opening}][,.:;]?\d)        # LB25
            | (?<=-) (?=\d)                                  # LB25
          )""",
        re.VERBOSE,
    )


def _held_from_afar(window: str, at: int) -> bool:
    """The rules that look back over a run: of spaces after a bracket, or of a number's marks."""
    before, after = window[at - 1], window[at : at + 1]
    if before == " ":
        return window[:at].rstrip(" ").endswith(("(", "[", "{"))
    if after and after in "$+\\%":
        at -= before in ")]}"
    elif not after.isdigit():
        return False
    return window[:at].rstrip("/,.:;")[-1:].isdigit()
