"""An SVG's elements with their styles, references and lengths."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError, import_extra
from horbc_core.readers.drawings.marks import check_size

Style = dict[str, str]

PIXELS = {"": 1.0, "px": 1.0, "in": 96.0, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6}
PIXELS |= {"pt": 96 / 72, "pc": 16.0, "em": 16.0, "rem": 16.0, "ex": 8.0}
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_LENGTH = re.compile(rf"\s*({NUMBER})\s*([a-z%]*)\s*", re.IGNORECASE)
_SVG = "{http://www.w3.org/2000/svg}"
_LINK = "{http://www.w3.org/1999/xlink}href"
_UNDRAWN = ("defs", "symbol", "clipPath", "mask", "marker", "pattern", "metadata", "text")


class Document:
    def __init__(self, text: str) -> None:
        check_size(text.count("<") - text.count("</"), 0)
        self.root = ElementTree.fromstring(text)
        if tag(self.root) != "svg":
            raise InputError(f"this is no SVG file; it starts with <{tag(self.root)}>")
        self._by_id = {each.get("id"): each for each in reversed(list(self.root.iter()))}
        self._sizes: dict[Element, tuple[int, int] | None] = {}
        self._stored = 0  # shapes that the file itself holds
        self.checked_size(self.root)
        self._rules = self._matched_rules()
        self._styles: dict[Element, Style] = {}

    def style(self, element: Element) -> Style:
        """An element's attributes, under its style sheets' rules and its own style."""
        if element not in self._styles:
            own = _declarations(element.get("style", ""))
            style = {name: value.strip() for name, value in element.items()}
            for _, name, value in sorted([*self._rules.get(element, ()), *own], key=lambda d: d[0]):
                style[name] = value
            self._styles[element] = {k: v for k, v in style.items() if v not in ("inherit", "")}
        return self._styles[element]

    def linked(self, element: Element) -> Element | None:
        return self._by_id.get(link(element)[1:]) if link(element).startswith("#") else None

    def referred(self, value: str) -> Element | None:
        """The element that a value such as url(#a) names."""
        found = re.search(r"""url\(\s*["']?#([^"')]+)""", value)
        return self._by_id.get(found[1].strip()) if found else None

    def checked_size(self, element: Element) -> tuple[int, int]:
        """How many elements and points it stands for, counted without making its copies."""
        if element in self._sizes:
            if (size := self._sizes[element]) is None:
                raise InputError(f"the element {element.get('id')!r} contains a copy of itself")
            return size
        self._sizes[element] = None
        data = element.get("d") or element.get("points") or ""
        shapes, points = 1, _point_count(data)
        if re.search("[acqstACQST]", data):
            shapes += points // 3
        self._stored += shapes
        inner = list(drawn_children(element))
        if tag(element) == "use" and (target := self.linked(element)) is not None:
            inner.append(target)
        for part in inner:
            more = self.checked_size(part)
            shapes, points = shapes + more[0], points + more[1]
            check_size(shapes, points)
        check_size(shapes, points, shapes - self._stored)
        self._sizes[element] = shapes, points
        return shapes, points

    def _matched_rules(self) -> dict[Element, list[tuple[bool, str, str]]]:
        sheets = "\n".join("".join(e.itertext()) for e in self.root.iter() if tag(e) == "style")
        if not sheets.strip():
            return {}
        css = import_extra("tinycss2", "cad", "reading an SVG's style sheet")
        select = import_extra("cssselect2", "cad", "reading an SVG's style sheet")
        matcher = select.Matcher()
        for rule in css.parse_stylesheet(sheets, skip_comments=True, skip_whitespace=True):
            if rule.type == "qualified-rule":
                try:
                    selectors = select.compile_selector_list(rule.prelude)
                except select.SelectorError:  # a browser passes over it too
                    continue
                for selector in selectors:
                    matcher.add_selector(selector, _declarations(css.serialize(rule.content)))
        return {
            each.etree_element: [rule for match in matcher.match(each) for rule in match[-1]]
            for each in select.ElementWrapper.from_xml_root(self.root).iter_subtree()
        }


def tag(element: Element) -> str:
    """The name of an SVG element. Those of other vocabularies keep their namespace."""
    return element.tag.removeprefix(_SVG)


def link(element: Element) -> str:
    return (element.get("href") or element.get(_LINK) or "").strip()


def drawn_children(element: Element) -> Iterator[Element]:
    children = (c for c in element if tag(c) not in _UNDRAWN and not tag(c).startswith("{"))
    if tag(element) != "switch":
        return children
    return iter([child for child in children if child.get("requiredExtensions") is None][:1])


def split_length(value: str) -> tuple[float, str]:
    found = _LENGTH.fullmatch(value)
    if found is None or found[2].lower() not in (*PIXELS, "%"):
        raise InputError(f"{value!r} is not a length that SVG knows")
    return float(found[1]), found[2].lower()


def length(value: str, whole: float) -> float:
    """In user units. A percentage is of `whole`."""
    number, unit = split_length(value)
    return number * (whole / 100 if unit == "%" else PIXELS[unit])


def numbers(text: str) -> Array:
    return np.array(re.findall(NUMBER, text), dtype=float)


def _point_count(data: str) -> int:
    """Counted a megabyte at a time, so that a huge path is refused early."""
    count = 0
    for start in range(0, len(data), 10**6):
        count += len(re.findall(NUMBER, data[start : start + 10**6])) // 2
        check_size(0, count)
    return count


def _declarations(text: str) -> list[tuple[bool, str, str]]:
    """(is important, property, value), in order."""
    found = []
    for declaration in re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL).split(";"):
        name, colon, value = declaration.partition(":")
        value, mark, _ = value.partition("!")
        if colon:
            found.append((bool(mark), name.strip().lower(), value.strip()))
    return found
