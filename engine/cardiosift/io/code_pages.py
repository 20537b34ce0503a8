"""Guessing the code page of text that is not Unicode: the one in which it takes the fewest bits to tell."""

import re
import unicodedata
from functools import lru_cache
from itertools import islice, pairwise

CODE_PAGES = {
    "cp1252": 0,
    "cp1250": 3,
    "cp1251": 3,
    "gbk": 3,
    "cp932": 3,
    "cp949": 5,
    "cp950": 5,
    "euc-jp": 7,
    "cp866": 7,
    "koi8-r": 7,
    "mac-roman": 8,
    "cp850": 8,
}
"""Each with the bits by which it is less likely than the first."""

MAX_WORDS = 200
ODD_BITS, IMPOSSIBLE_BITS, TELLING_BITS = 17, 60, 12
# No character of two bytes has a second one below 0x40.
_WORD = re.compile(rb"[\x40-\xff]+")
_TELLING = re.compile(
    r"[µμ][vs]|°c|échantill|dérivation|fréquence|derivación|čas|время|экг|отвед|канал|частот|мк?в\b|шум"
    r"|时间|心电|采样|导联|噪声|時間|心電|サンプ|ノイズ"
)
_MISREAD_LATIN = re.compile(r"œ(?![ui])|ø[áí]|õ(?!e)|ê[ck]|[^\W\d][³¹¿][^\W\d]|^ß")
"""What Central European and Cyrillic letters look like in the Western page, and Western words do not."""

_LATIN_BITS = dict.fromkeys("éäöüáíóèàñçãßåø", 5) | dict.fromkeys("êâôîûùúìòõëïæœčřšžěýůňťďľłąęśćżźńőűăşţ", 7)
_CYRILLIC_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфіїєёъў"
_COMMON_CODES = {
    "gbk": ((0xB0A1, 0xD7F9),),
    "cp932": ((0x889F, 0x9872),),
    "euc-jp": ((0xB0A1, 0xCFD3),),
    "cp950": ((0xA440, 0xC67E),),
}
"""Each standard puts the ideographs of daily use first."""


@lru_cache(maxsize=64)
def guess_code_page(raw: bytes) -> str:
    foreign = (found[0][:200] for found in _WORD.finditer(raw) if not found[0].isascii())
    words = set(islice(foreign, MAX_WORDS))
    return min(CODE_PAGES, key=lambda page: CODE_PAGES[page] + sum(_word_bits(word, page) for word in words))


def _word_bits(word: bytes, page: str) -> float:
    text = word.decode(page, "replace")
    bits = sum(_bits(character, page) for character in text)
    bits += TELLING_BITS * len(_MISREAD_LATIN.findall(text))
    for before, after in pairwise(text):
        if before.isalpha() and after.isalpha() and before != "µ" and not (before + after).isascii():
            scripts = {_script(before), _script(after)}
            bits += 8 * (before.islower() and after.isupper())
            bits += (10 if "CYRILLIC" in scripts else 4) * (len(scripts) > 1 and "LATIN" in scripts)
            bits += 4 * (scripts == {"LATIN"} and not before.isascii() and not after.isascii())
            bits -= 2 * (scripts == {"CYRILLIC"} and before.isupper() and after.isupper())
    return bits - TELLING_BITS * sum(not found.isascii() for found in _TELLING.findall(text.lower()))


def _script(character: str) -> str:
    return unicodedata.name(character, "?").split()[0]


@lru_cache(maxsize=4096)
def _bits(character: str, page: str) -> float:
    lower, script = character.lower(), _script(character)
    if character.isascii():
        return 4 if character.isalpha() else 8
    if character == "\ufffd" or script == "?":
        return IMPOSSIBLE_BITS
    if lower in _LATIN_BITS:
        return _LATIN_BITS[lower] + 3 * character.isupper()
    if lower in _CYRILLIC_BY_FREQUENCY:
        return 3.3 + _CYRILLIC_BY_FREQUENCY.index(lower) / 7 + 3 * character.isupper()
    if script in ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"):
        return 7 if page in ("cp932", "euc-jp") else ODD_BITS
    if script == "HANGUL":
        return 9 if _is_plain_syllable(character) else ODD_BITS
    if script == "CJK":
        code = int.from_bytes(character.encode(page, "replace"))
        is_common = any(low <= code <= high for low, high in _COMMON_CODES.get(page, ()))
        return 11.5 if is_common and (page != "gbk" or code & 0xFF > 0xA0) else ODD_BITS + 3
    return 9 if character in "µ°²±–—’“”„«»€№，。、：；（）\u3000\xa0" else ODD_BITS - 3


def _is_plain_syllable(syllable: str) -> bool:
    """Whether a Korean syllable is made of common letters, as Chinese that is read as Korean seldom is."""
    name = unicodedata.name(syllable).split()[-1]
    return (
        re.fullmatch(r"(G|N|D|R|M|B|S|J|C|K|T|P|H|)(A|AE|EO|E|YEO|O|WA|YO|U|EU|I)(G|N|L|M|B|NG|)", name)
        is not None
    )
