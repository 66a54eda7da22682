"""Guesses the Windows code page of text that is not Unicode.

A wrong guess can garble a name but not a value: digits, signs and Latin units are ASCII in every one of
these pages, and a garbled unit is an unknown unit, which is refused.
"""

import re

_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257"]
_EAST_ASIAN = ["gbk", "cp932", "cp949", "cp950"]
_OTHER = ["cp1251", "cp1253", "cp1255", "cp1256", *_EAST_ASIAN]
_RUSSIAN_UNIT = re.compile(r"Вт|Дж|кал|кг|[тл3]/[чс]|°С|[0-9] ?(?:[кМ]?Па|бар|мм|м[2^]|[КС]\b)")
# Signs of units, which statistical detectors take for letters of some other alphabet.
_SIGN = re.compile(rb"(?<![\x80-\xff])[\x96\xa0\xb0\xb2\xb3\xb5\xb7\xba\xd7]{1,3}(?![\x80-\xff])")
_RAISED = re.compile(rb"(?:\bc?m|\bmm|ft|\bin)[\xb2\xb3](?![a-z])")
# Letters of cp1250 that cp1252 would show as signs in the middle of a word.
_SLAVIC = re.compile(rb"[a-z][\x9d\xb3\xb9\xbe\xbf][a-z]")


def guess_code_page(sample: bytes) -> str:
    """The likeliest code page of `sample`. A scenario has few words, so its units are asked first."""
    if _RUSSIAN_UNIT.search(sample.decode("cp1251", errors="replace")) and not _is_latin(sample):
        return "cp1251"
    if _RAISED.search(sample) or _SIGN.sub(b"", sample).isascii():
        return "cp1252"
    if _SLAVIC.search(sample) and _is_latin(sample):
        return "cp1250"
    for page in _EAST_ASIAN:
        if re.search("°[CF]|℃", sample.decode(page, errors="replace")):
            return page

    from charset_normalizer import from_bytes

    pages = _LATIN if _is_latin(sample) else _OTHER
    matches = from_bytes(sample, cp_isolation=pages, preemptive_behaviour=False)
    best = matches.best()
    if best is None:
        return pages[0]
    # On a few words the detector has little to go on, so the commonest page wins unless it is clearly worse.
    for match in matches:
        about_as_good = match.chaos <= best.chaos + 0.02 and match.coherence >= best.coherence - 0.2
        if pages[0] in match.could_be_from_charset and about_as_good:
            return pages[0]
    return best.encoding


def _is_latin(sample: bytes) -> bool:
    """Accented Latin letters stand among ASCII letters, while other alphabets fill whole words."""
    letter = rb"[\x8a-\x8f\x9a-\x9f\xa3\xa5\xaf\xb3\xb9\xbe-\xff]"
    among_ascii = len(re.findall(rb"(?<=[A-Za-z])%b|%b(?=[A-Za-z])" % (letter, letter), sample))
    return among_ascii >= len(re.findall(rb"[\x80-\xff](?=[\x80-\xff])", sample)) and among_ascii > 0
