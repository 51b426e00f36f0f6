import base64
import json
import re

from dash import html

from components.single_file import single_file


def test_a_layout_becomes_html_in_which_text_stays_text():
    button = html.Button("<b>", className="a b", hidden=False, title='"', style={"top": 0})
    page = single_file(html.Main(["one", button, "two", None, html.Br()], hidden=True), b"{}", "en")
    expected = '<button class="a b" style="top:0" title="&quot;">&lt;b&gt;</button>'
    assert f'<main hidden="True">one{expected}two<br></main>' in page


def test_every_import_of_every_module_is_in_the_file():
    page = single_file(html.Main(), b"{}", "en")
    modules = json.loads(re.search(r'"importmap">(.*?)</script>', page)[1])["imports"]
    code = "\n".join(base64.b64decode(url.partition(",")[2]).decode() for url in modules.values())
    code = re.sub(r"(?s)/\*\*.*?\*/", "", code)  # Types are imported in comments.
    imported = set(re.findall(r'\b(?:from |import |import\()"([^"]+\.js)"', code))
    assert "wellworn/js/dom.js" in imported
    assert imported <= modules.keys()
