"""Serves the HTML with which every page begins, before any script has run."""

from typing import TYPE_CHECKING, Any

import flask
from dash import Dash

from components.assets import FOLDER
from components.old_browser import old_browser_message
from components.service.catalogue import LANGUAGES, catalogue

if TYPE_CHECKING:  # its database libraries are slow to import
    from wellworn.study.hosting import Study

# The page holds this script itself, to say what is wrong if no other arrives.
MISSING_SCRIPTS = (FOLDER / "js/missing-scripts.js").read_text(encoding="utf-8")


class WellwornDash(Dash):
    """A Dash app whose HTML holds the message for an old browser, which may not run Dash at all.

    The message is in the study's language on a study's page, and otherwise in the visitor's.
    """

    study: "Study | None" = None

    def interpolate_index(self, *parts: Any, **named_parts: Any) -> str:
        page: str = super().interpolate_index(*parts, **named_parts)
        request, study = flask.request, self.study
        if study and request.path.rstrip("/").endswith(f"/study/{study.name}"):
            language, messages = study.edition.protocol.language, study.edition.words
        else:
            language = request.accept_languages.best_match(LANGUAGES, default="en")
            messages = catalogue(language)
        page = page.replace("{missing_scripts}", MISSING_SCRIPTS)
        return page.replace("{old_browser}", old_browser_message(messages, language))
