"""Parse XML into nodes. An element is a mapping of its attributes, and of a list for each tag."""

import re
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from ahasp_planner.formats import limits
from ahasp_planner.formats.decoding import codec_name
from ahasp_planner.formats.node import Entry, Node
from ahasp_planner.model import InputError


def declared_encoding(data: bytes, file: str) -> str | None:
    """The code page that an XML file's first line names, if it does."""
    found = re.match(rb"\s*<\?xml[^>]{0,200}encoding *= *[\"']([\w.-]+)", data[:1000])
    name = codec_name(found[1].decode(), file) if found else "utf"
    return None if name.startswith("utf") else name


def parse_xml(text: str, file: str) -> Node:
    """A mapping from the root's tag to a list of that one element. Text is not read."""
    from defusedxml import DefusedXmlException
    from defusedxml.expatreader import create_parser

    body = text.lstrip()
    parser = create_parser(forbid_dtd=True)
    builder = _Builder(parser, file, text.count("\n", 0, len(text) - len(body)))
    parser.setContentHandler(builder)
    try:
        parser.feed(body)
        parser.close()
    except SAXParseException as error:
        line = builder.skipped + (error.getLineNumber() or 1)
        raise InputError(f"is not valid XML: {error.getMessage()}", (), file, line) from None
    except DefusedXmlException:
        raise builder.error("has a DOCTYPE, and no entity is ever expanded: remove it") from None
    return Node(builder.open[0], 1, file)


class _Builder(ContentHandler):
    def __init__(self, parser: Any, file: str, skipped: int) -> None:
        super().__init__()
        self._parser, self._file, self.skipped = parser, file, skipped
        self.open: list[dict[str, Entry]] = [{}]
        self._values = 0

    def startElement(self, name: str, attrs: Any) -> None:
        self._values += 1 + len(attrs)
        if self._values > limits.MAX_VALUES:
            raise self.error(f"has more than the limit of {limits.MAX_VALUES:,} values")
        if len(self.open) > limits.MAX_NESTING:
            raise self.error(f"is nested deeper than the limit of {limits.MAX_NESTING}")
        line = self._line()
        element: dict[str, Entry] = {
            key: (text.strip() or None, line) for key, text in attrs.items()
        }
        siblings = self.open[-1].setdefault(name.rpartition(":")[2], ([], line))[0]
        if isinstance(siblings, list):  # else an attribute has this name
            siblings.append((element, line))
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()

    def error(self, cause: str) -> InputError:
        return InputError(cause, (), self._file, self._line())

    def _line(self) -> int:
        return self.skipped + int(self._parser.getLineNumber())
