"""Finds the traits, functions and `impl` blocks in the text of a Rust file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

COMMENT_OR_LITERAL: re.Pattern[str] = re.compile(
    r"""//[^\n]*|/\*.*?\*/|\br(#*)".*?"\1|'(?:\\.|[^\\'])'|"(?:\\.|[^\\"])*\"""", re.S
)
ATTRIBUTES: str = r"(?:#\[(?:[^\[\]]|\[[^\]]*\])*\]\s*)*"
VISIBILITY: str = r"(?:\bpub(?:\s*\([^)]*\))?\s+)?"
# Each of these matches from the first of an item's attributes.
TRAIT: re.Pattern[str] = re.compile(rf"{ATTRIBUTES}{VISIBILITY}(?:\bunsafe\s+)?\btrait\s+(\w+)[^{{]*\{{")
FUNCTION: re.Pattern[str] = re.compile(rf"{ATTRIBUTES}{VISIBILITY}(?:(?:const|async|unsafe|extern)\s+)*fn\s+(\w+)")
IMPL: re.Pattern[str] = re.compile(rf"{ATTRIBUTES}impl\b(.*?)(?:\bwhere\b.*)?$", re.S)
MODULE: re.Pattern[str] = re.compile(rf"{ATTRIBUTES}{VISIBILITY}mod\s")
SPACE_OR_INNER_ATTRIBUTES: re.Pattern[str] = re.compile(r"(?:\s|#!\[[^\]]*\])*")


@dataclass(frozen=True, order=True)
class Item:
    file: str
    offset: int
    first_line: int
    last_line: int
    name: str
    # One of "trait", "empty trait", "function", "impl" and "method".
    kind: str


def without_literals(text: str) -> str:
    return COMMENT_OR_LITERAL.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text)


def block_end(code: str, start: int) -> int:
    """The offset after the brace that closes the block whose content begins at `start`."""
    end, depth = start, 1
    while depth > 0:
        depth += {"{": 1, "}": -1}.get(code[end], 0)
        end += 1
    return end


def item(file: str, code: str, start: int, end: int, name: str, kind: str) -> Item:
    return Item(file, start, code.count("\n", 0, start) + 1, code.count("\n", 0, end) + 1, name, kind)


def traits_in(file: str, text: str) -> Iterator[Item]:
    code = without_literals(text)
    for found in TRAIT.finditer(code):
        end = block_end(code, found.end())
        has_methods = re.search(r"\bfn\s+\w", code[found.end() : end]) is not None
        yield item(file, code, found.start(), end, found[1], "trait" if has_methods else "empty trait")


def blocks(code: str, start: int, end: int) -> Iterator[tuple[int, int, int]]:
    """For each item with braces in this range: its start, its opening brace, and its end."""
    position, depth = start, 0
    while position < end:
        character = code[position]
        depth += (character in "([") - (character in ")]")
        position += 1
        if depth == 0 and character == "{":
            space = SPACE_OR_INNER_ATTRIBUTES.match(code, start)
            brace, position = position - 1, block_end(code, position)
            yield space.end() if space else start, brace, position
        if depth == 0 and character in "{;":
            start = position


def inherent_type(header: str) -> str | None:
    """The name of the type, if this is the header of an inherent `impl`."""
    found = IMPL.match(header)
    if found is None:
        return None
    text, count = found[1].replace("->", ""), 1
    while count > 0:
        text, count = re.subn(r"<[^<>]*>", " ", text)
    words = re.findall(r"\w+", text)
    return None if "for" in words else words[-1]


def real_code_in(file: str, text: str) -> Iterator[Item]:
    """The free functions, the inherent `impl` blocks and their methods, also in inline modules."""
    code = without_literals(text)

    def search(start: int, end: int, function_kind: str) -> Iterator[Item]:
        for first, brace, last in blocks(code, start, end):
            header = code[first:brace]
            if found := FUNCTION.match(header):
                yield item(file, code, first, last, found[1], function_kind)
            elif name := inherent_type(header):
                yield item(file, code, first, last, name, "impl")
                yield from search(brace + 1, last - 1, "method")
            elif MODULE.match(header):
                yield from search(brace + 1, last - 1, "function")

    return search(0, len(code), "function")
