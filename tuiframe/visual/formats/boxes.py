"""The boxes of a HEIF file, which is what HEIC and AVIF files are (ISO 23008-12)."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple


class Box(NamedTuple):
    """A box's type, and where in the file it begins, its body begins, and it ends."""

    kind: bytes
    start: int
    body: int
    end: int


@dataclass
class Item:
    """One picture of a file, or one part of a picture."""

    kind: bytes = b""
    extents: list[tuple[int, int]] = field(default_factory=list)
    properties: list[tuple[bytes, bytes]] = field(default_factory=list)
    """The type and body of each, in the order in which they apply."""
    references: dict[bytes, list[int]] = field(default_factory=dict)

    def find(self, kind: bytes, prefix: bytes = b"") -> bytes | None:
        """The body of the first property of a type that begins with `prefix`."""
        found = (body for each, body in self.properties if each == kind and body.startswith(prefix))
        return next(found, None)


class _Fields:
    """Reads the big-endian numbers of a box that begins with a version and flags."""

    def __init__(self, data: bytes, box: Box) -> None:
        self._data, self.at, self._end = data, box.body, box.end
        self.version, self.flags = self.take(1), self.take(3)

    def take(self, size: int) -> int:
        self.at += size
        if self.at > self._end:
            raise ValueError("a box of its header is too short")
        return int.from_bytes(self._data[self.at - size : self.at])


def boxes(data: bytes, start: int, end: int) -> Iterator[Box]:
    """The boxes that follow each other from `start` to `end`."""
    while start + 8 <= end:
        (size, kind), body = struct.unpack_from(">I4s", data, start), start + 8
        if size == 1:
            size, body = int.from_bytes(data[body : body + 8]), body + 8
        size = size or end - start
        if start + size < body:
            return
        yield Box(kind, start, body, min(start + size, end))
        start += size


def brands(head: bytes) -> list[bytes]:
    """The standards that a file claims to follow, the main one first."""
    if head[4:8] != b"ftyp":
        return []
    end = min(int.from_bytes(head[:4]), len(head))
    return [head[at : at + 4] for at in range(8, end, 4) if at != 12]


class Heif:
    """The items of a file. A header that makes no sense is a `ValueError`."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.items: dict[int, Item] = {}
        meta = next((box for box in boxes(data, 0, len(data)) if box.kind == b"meta"), None)
        inner = boxes(data, meta.body + 4, meta.end) if meta else ()
        self._parts = {box.kind: box for box in inner}
        if not self._parts.keys() >= {b"pitm", b"iinf", b"iloc", b"iprp"}:
            raise ValueError("its header cannot be read")
        primary = self._fields(b"pitm")
        self.primary = primary.take(4 if primary.version else 2)
        self._read_kinds()
        self._read_places()
        self._read_references()
        properties = self._children(b"ipco")
        listed = list(boxes(data, properties[0].body, properties[0].end)) if properties else []
        for number, uses in self._associations().items():
            for _, index in uses:
                if 0 < index <= len(listed):
                    box = listed[index - 1]
                    self.item(number).properties.append((box.kind, data[box.body : box.end]))

    def item(self, number: int) -> Item:
        """The item of a number. One that the file lacks has no kind and no content."""
        return self.items.setdefault(number, Item())

    def content(self, item: Item) -> bytes:
        """An item's bytes."""
        if any(end > len(self.data) for _, end in item.extents):
            raise ValueError("it ends before its pixels do")
        return b"".join(self.data[start:end] for start, end in item.extents)

    def mended(self) -> bytes:
        """The file without the slips that libavif refuses, though their meaning is plain.

        All the pixel data stay in their places.
        """
        data = self._with_one_sorted_association_box()
        targets = (each for item in self.items.values() for each in item.references.values())
        if any(0 in each for each in targets) and b"avis" in brands(data):
            # A reference to no item. An animation plays from its tracks, which have their own.
            at = self._parts[b"iref"].start + 4
            data = data[:at] + b"free" + data[at + 4 :]
        return data

    def _with_one_sorted_association_box(self) -> bytes:
        """Some encoders write an `ipma` box for each item, or list the items in any order."""
        old, parent = self._children(b"ipma"), self._parts[b"iprp"]
        if not old or old[-1].end != parent.end or parent.body != parent.start + 8:
            return self.data
        form, associations = _Fields(self.data, old[0]), self._associations()
        width = 2 if form.flags & 1 else 1
        body = self.data[old[0].body : old[0].body + 4] + len(associations).to_bytes(4)
        for number, uses in sorted(associations.items()):
            body += number.to_bytes(4 if form.version else 2) + bytes([len(uses)])
            for essential, index in uses:
                body += (essential << 8 * width - 1 | index).to_bytes(width)
        content = self.data[parent.body : old[0].start] + _box(b"ipma", body)
        spare = parent.end - parent.body - len(content)
        if spare and spare < 8:
            return self.data
        mended = _box(b"iprp", content) + (_box(b"free", bytes(spare - 8)) if spare else b"")
        return self.data[: parent.start] + mended + self.data[parent.end :]

    def _fields(self, kind: bytes) -> _Fields:
        return _Fields(self.data, self._parts[kind])

    def _children(self, kind: bytes) -> list[Box]:
        parent = self._parts[b"iprp"]
        return [box for box in boxes(self.data, parent.body, parent.end) if box.kind == kind]

    def _read_kinds(self) -> None:
        table = self._fields(b"iinf")
        table.take(4 if table.version else 2)
        for box in boxes(self.data, table.at, self._parts[b"iinf"].end):
            entry = _Fields(self.data, box)
            if entry.version >= 2:
                number, _ = entry.take(4 if entry.version > 2 else 2), entry.take(2)
                self.item(number).kind = entry.take(4).to_bytes(4)

    def _read_places(self) -> None:
        table = self._fields(b"iloc")
        offset_size, length_size = divmod(table.take(1), 16)
        base_size, index_size = divmod(table.take(1), 16)
        number_size = 4 if table.version == 2 else 2
        for _ in range(table.take(number_size)):
            item = self.item(table.take(number_size))
            in_header = bool(table.version) and table.take(2) & 15 == 1
            table.take(2)
            base, limit = table.take(base_size), len(self.data)
            if in_header and (store := self._parts.get(b"idat")):
                base, limit = base + store.body, store.end
            for _ in range(table.take(2)):
                table.take(index_size if table.version else 0)
                start, length = base + table.take(offset_size), table.take(length_size)
                item.extents.append((start, start + length if length else limit))
                if not length:
                    break

    def _read_references(self) -> None:
        if b"iref" not in self._parts:
            return
        table = self._fields(b"iref")
        size = 4 if table.version else 2
        for box in boxes(self.data, table.at, self._parts[b"iref"].end):
            table.at = box.body
            targets = self.item(table.take(size)).references.setdefault(box.kind, [])
            targets += [table.take(size) for _ in range(table.take(2))]

    def _associations(self) -> dict[int, list[tuple[int, int]]]:
        """For each item, whether each of its properties is essential, and its number."""
        found: dict[int, list[tuple[int, int]]] = {}
        for box in self._children(b"ipma"):
            table = _Fields(self.data, box)
            width = 2 if table.flags & 1 else 1
            for _ in range(table.take(4)):
                uses = found.setdefault(table.take(4 if table.version else 2), [])
                count = table.take(1)
                uses += [divmod(table.take(width), 1 << 8 * width - 1) for _ in range(count)]
        return found


def _box(kind: bytes, body: bytes) -> bytes:
    return struct.pack(">I4s", len(body) + 8, kind) + body


def clean_aperture(body: bytes, rows: int, cols: int) -> tuple[slice, slice]:
    """The rows and columns that a `clap` property keeps. It places them from the centre."""
    numbers = struct.unpack(">IIIIiIiI", body[:32])
    if not all(numbers[1::2]):
        raise ValueError("its crop divides by zero")
    width, height, across, down = (numbers[at] / numbers[at + 1] for at in (0, 2, 4, 6))

    def span(length: float, shift: float, whole: int) -> slice:
        start = min(max(int((whole - length) / 2 + shift), 0), whole - 1)
        return slice(start, start + max(round(length), 1))

    return span(height, down, rows), span(width, across, cols)
