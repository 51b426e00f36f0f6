"""Renders a study's Markdown, and reads the images that it shows from beside the protocol."""

import base64
import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token

from routing import RoutingError
from wellworn.study.protocol import Protocol

_MOST_BYTES = 2 * 2**20  # of one image, which each version of the study stores
_SIGNATURES = {
    "image/png": rb"\x89PNG",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8",
    "image/webp": rb"RIFF....WEBP",
    "image/svg+xml": rb"(\xef\xbb\xbf)?\s*<.{0,4000}?(?<=<)svg\b",
}


def _image(_: Any, tokens: Sequence[Token], at: int, __: Any, images: Mapping[str, str]) -> str:
    """Renders an image without an address, so that a page can contact no other host."""
    description = escape(tokens[at].content)
    if image := images.get(_source_of(tokens[at])):
        return f'<img data-image="{image_name(image)}" alt="{description}">'
    return description


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.add_render_rule("image", _image)


def rendered(text: str, images: Mapping[str, str]) -> str:
    """Returns Markdown as HTML. An image that is not among `images` leaves its description."""
    return str(_MARKDOWN.render(text, dict(images)))


def image_name(image: str) -> str:
    """Returns the name by which the page asks for an image, which tells nothing of its file's."""
    return hashlib.sha256(image.encode()).hexdigest()[:24]


def read_images(protocol: Protocol, folder: Path) -> tuple[dict[str, str], list[str]]:
    """Returns the images as data URLs by the names that the texts use, and why any is left out."""
    images, problems = {}, []
    for source in dict.fromkeys(_sources_in(protocol)):
        try:
            images[source] = _data_url(source, folder)
        except RoutingError as error:
            problems.append(f"The image {source[:100]} is not shown: {error}")
    return images, problems


def _sources_in(protocol: Protocol) -> Iterator[str]:
    texts = [step.text for step in protocol.steps]
    for text in texts + [ending.message or "" for ending in protocol.endings.values()]:
        for block in _MARKDOWN.parse(text):
            yield from (_source_of(each) for each in block.children or () if each.type == "image")


def _source_of(image: Token) -> str:
    return unquote(str(image.attrs["src"]))


def _data_url(source: str, folder: Path) -> str:
    if re.match(r"\w\w+:|//", source):
        raise RoutingError("save it as a file beside the protocol, and name that.")
    try:
        with (folder / source).open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise RoutingError(f"{getattr(error, 'strerror', error)}.".lower()) from error
    if len(content) > _MOST_BYTES:
        raise RoutingError(f"it is over the limit of {_MOST_BYTES // 2**20} MB.")
    for mime_type, signature in _SIGNATURES.items():
        if re.match(signature, content, re.DOTALL):
            return f"data:{mime_type};base64,{base64.b64encode(content).decode()}"
    raise RoutingError("it is not a PNG, JPEG, GIF, WebP or SVG file.")
