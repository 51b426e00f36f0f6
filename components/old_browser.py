"""Writes the message that assets/browser-check.js shows in place of a page."""

from collections.abc import Mapping
from html import escape


def old_browser_message(messages: Mapping[str, str], language: str) -> str:
    """Returns the message as a hidden element, for the beginning of a page's body."""
    text = escape(messages["notice.old-browser"])
    return f'<p class="wellworn-old-browser" lang="{escape(language)}" hidden>{text}</p>'
