"""The manual, rendered from its Markdown. It needs no route of its own and nothing from outside."""

import base64
import re
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

import jinja2
import panel as pn
from bokeh.document import Document
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from irt_core import __version__

HERE = Path(__file__).parent
# The order of the contents. Pages that are not named follow by their titles.
FIRST = (
    "getting-started",
    "files",
    "master-curves",
    "views",
    "prony",
    "other-measurements",
    "microrheology",
)
LAST = ("teaching", "library", "command", "projects", "serving", "benchmarks", "architecture")
LINK_TO_A_PAGE = re.compile(r"([\w-]+)\.md(#.*)?")
PICTURES = {".png": "image/png", ".svg": "image/svg+xml"}


def attach(document: Document, name: str) -> None:
    """Make the document a page of the manual: plain HTML, which opens no connection."""
    document.template = jinja2.Template("{{ manual }}")
    document.template_variables["manual"] = rendered(name)
    pn.Spacer().server_doc(document, location=False)  # Panel complains of a document without roots


def rendered(name: str) -> str:
    """The page of that name; for any other name, the first page."""
    if name in titles():
        return _page(name)
    return _page(next(iter(titles())), missing=bool(name))


@cache
def titles() -> dict[str, str]:
    """By the name of each page, in the order of the contents."""
    pages = (file for file in _folder().iterdir() if file.name.endswith(".md"))
    found = {f.name[:-3]: f.read_text("utf-8").partition("\n")[0].lstrip("# ") for f in pages}
    others = sorted(found.keys() - {*FIRST, *LAST}, key=found.__getitem__)
    return {
        name: found[name].replace("`", "") for name in (*FIRST, *others, *LAST) if name in found
    }


@cache
def _page(name: str, missing: bool = False) -> str:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((_folder() / f"{name}.md").read_text("utf-8"))
    for n, token in enumerate(tokens):
        if token.type == "heading_open":
            token.attrSet("id", _anchor(tokens[n + 1].content))
        for child in token.children or ():
            _make_local(child)
    body = Markup(markdown.renderer.render(tokens, markdown.options, {}))
    template = jinja2.Template((HERE / "manual.html").read_text("utf-8"), autoescape=True)
    return template.render(
        name=name, titles=titles(), body=body, missing=missing, version=__version__
    )


def _anchor(heading: str) -> str:
    """As a repository's site names it, so that the same links work in both places."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _make_local(token: Token) -> None:
    if token.type == "link_open" and (page := LINK_TO_A_PAGE.fullmatch(str(token.attrs["href"]))):
        token.attrSet("href", f"?manual={page[1]}{page[2] or ''}")
    elif token.type == "image":
        source = str(token.attrs["src"])
        content = base64.b64encode(_folder().joinpath(*source.split("/")).read_bytes()).decode()
        token.attrSet("src", f"data:{PICTURES[Path(source).suffix]};base64,{content}")


def _folder() -> Traversable:
    """A checkout's own pages, or those that were installed."""
    checkout = HERE.parents[1]
    return checkout / "docs" if (checkout / "pyproject.toml").exists() else files("irt_manual")
