"""The entries of an OpenFOAM file, each with its place in the text.

foamlib tells no places, and stops at what stock cases hold: `#calc`, `#if`, `60 [rpm]`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

COMMENT = r"//[^\r\n]*|/\*.*?\*/"
STRING = r'"(?:[^"\\]|\\.)*"|#\{.*?#\}'
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_TOKEN = re.compile(
    rf"(?P<blank>\s+|{COMMENT}|\A\xef\xbb\xbf|#(?:if|ifeq|elif|else|endif|remove)\b[^\r\n]*)"
    r"|List<(?P<item>\w+)>\s*(?P<count>\d+)\s*\("
    rf"|{STRING}"
    rf"|#(?:calc|eval|codeStream)\s*(?:{STRING}|\{{(?:{STRING}|[^{{}}]|{_BRACED})*+\}})"
    rf"|\${_BRACED}"
    r"|[;{}()\[\]]"
    r'|(?:[^\s;{}()\[\]"/]|/(?![/*]))+',
    re.DOTALL,
)
_COMPONENTS = {"scalar": 1, "sphericalTensor": 1, "vector": 3, "symmTensor": 6, "tensor": 9}
_DEPTH = {"(": 1, "{": 1, "[": 1, ")": -1, "}": -1, "]": -1}


@dataclass(frozen=True)
class Token:
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Entry:
    """`key words;` or `key { children }`. A list of field values is one word, its opening."""

    key: str
    start: int
    end: int
    words: tuple[str, ...] = ()
    children: tuple["Entry", ...] | None = None


@dataclass(frozen=True)
class Encoding:
    """How a file holds its lists, from its header."""

    is_binary: bool
    label_bytes: int
    scalar_bytes: int

    @classmethod
    def of(cls, text: str) -> "Encoding":
        found = re.search(r"FoamFile\s*\{[^}]*\}", text[:10000])
        header = found[0] if found else ""
        is_binary = bool(re.search(r"\bformat\s+binary", header))
        return cls(is_binary, 8 if "label=64" in header else 4, 4 if "scalar=32" in header else 8)


def parse(text: str) -> tuple[Entry, ...]:
    """Raises ValueError where the text is not a dictionary."""
    tokens = list(_tokens(text))[::-1]
    entries = _entries(tokens)
    if tokens:
        raise ValueError(f"a brace closes nothing on line {_line(text, tokens[-1].start)}")
    return entries


def _line(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def _tokens(text: str) -> Iterator[Token]:
    encoding, place = Encoding.of(text), 0
    while place < len(text):
        match = _TOKEN.match(text, place)
        if match is None:
            raise ValueError(f"a string or comment from line {_line(text, place)} has no end")
        place = match.end()
        if match["item"] in _COMPONENTS or match["item"] == "label":
            place = _end_of_list(text, match, encoding)
            yield Token(match[0], match.start(), place)
        elif match["item"]:
            yield Token("(", match.start(), place)
        elif not match["blank"]:
            yield Token(match[0], match.start(), place)


def _end_of_list(text: str, opening: re.Match[str], encoding: Encoding) -> int:
    item, start = opening["item"], opening.end()
    if encoding.is_binary:
        size = encoding.scalar_bytes * _COMPONENTS.get(item, 0) or encoding.label_bytes
        end = start + size * int(opening["count"])
    else:
        end = text.rfind(")", start, max(text.find(";", start), 0))
    if end < 0 or text[end : end + 1] != ")":
        raise ValueError(f"the list from line {_line(text, start)} is cut short")
    return end + 1


def _entries(tokens: list[Token]) -> tuple[Entry, ...]:
    """Take entries off the end of `tokens`, up to a closing brace."""
    entries = []
    while tokens and tokens[-1].text != "}":
        if tokens[-1].text == ";":
            tokens.pop()
        else:
            entries.append(_entry(tokens))
    return tuple(entries)


def _entry(tokens: list[Token]) -> Entry:
    key = tokens.pop()
    if key.text.startswith("#"):
        # A directive takes one argument, such as "file" or name(a, b), and no semicolon.
        takes_none = "{" in key.text or not tokens
        argument = [] if takes_none else _group(tokens)
        if argument and tokens and tokens[-1].text == "(":
            argument += _group(tokens)
        return Entry(key.text, key.start, [key, *argument][-1].end, _words(argument))
    if tokens and tokens[-1].text == "(" and tokens[-1].start == key.end:
        # A key such as div(phi,U), or the length of a list that fills the file.
        rest = _group(tokens)
        if not tokens:
            return Entry(key.text, key.start, rest[-1].end, _words(rest))
        if tokens[-1].text == ";":
            return Entry(key.text, key.start, tokens.pop().end, _words(rest))
        key = Token(key.text + "".join(_words(rest)), key.start, rest[-1].end)
    if tokens and tokens[-1].text == "{":
        tokens.pop()
        children = _entries(tokens)
        if not tokens:
            raise ValueError(f"the braces of {key.text} are not closed")
        return Entry(key.text, key.start, tokens.pop().end, children=children)
    value: list[Token] = []
    while tokens and tokens[-1].text not in (";", "}"):
        value += _group(tokens)
    last = tokens.pop() if tokens and tokens[-1].text == ";" else [key, *value][-1]
    return Entry(key.text, key.start, last.end, _words(value))


def _group(tokens: list[Token]) -> list[Token]:
    """One word, or a bracket with all that it holds."""
    group = [tokens.pop()]
    depth = _DEPTH.get(group[0].text, 0)
    while depth > 0:
        if not tokens:
            raise ValueError(f"a bracket {group[0].text} is not closed")
        group.append(tokens.pop())
        depth += _DEPTH.get(group[-1].text, 0)
    return group


def _words(tokens: list[Token]) -> tuple[str, ...]:
    return tuple(token.text for token in tokens)
