"""Pages that need no kernel: the gallery, and a notice."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lhwidgets.app.paths import TEMPLATE

GALLERY = "index.ipynb"


def descriptions(folder: Path) -> dict[str, dict[str, Any]]:
    """The metadata of each notebook in `folder` but the gallery, by its file's name."""
    paths = [path for path in sorted(folder.glob("[!.]*.ipynb")) if path.name != GALLERY]
    return {path.name: {"title": path.stem} | _notebook(path).get("metadata", {}) for path in paths}


def titles(folder: Path) -> dict[str, str]:
    """The title of each notebook in `folder` but the gallery, by its file's name."""
    return {name: str(each["title"]) for name, each in descriptions(folder).items()}


def gallery(folder: Path) -> str | None:
    """The gallery of `folder`, with a plain card for any notebook that it leaves out.

    It is None if the gallery has code, and so needs a kernel after all.
    """
    from nbconvert.filters import markdown2html  # slow to import

    notebook = _notebook(folder / GALLERY)
    cells = [cell for cell in notebook.get("cells", []) if "".join(cell["source"]).strip()]
    if any(cell["cell_type"] == "code" for cell in cells):
        return None
    parts = [] if cells else [_cell("<h1>Notebooks</h1>")]
    for cell in cells:
        source = "".join(cell["source"])
        for name, forms in cell.get("attachments", {}).items():
            kind, data = next(iter(forms.items()))
            picture = "".join("".join(data).split())
            source = source.replace(f"attachment:{name}", f"data:{kind};base64,{picture}")
        html = re.sub(r'<a class="anchor-link".*?</a>', "", markdown2html(source))
        parts.append(_cell(html, "card" in cell.get("metadata", {}).get("tags", [])))
    for name, each in descriptions(folder).items():
        if f'href="{quote(name)}"' not in "".join(parts):
            title, text = (escape(str(each.get(key, ""))) for key in ("title", "description"))
            parts.append(_cell(f'<h2><a href="{quote(name)}">{title}</a></h2><p>{text}</p>', True))
    return _page(notebook.get("metadata", {}).get("title", "Notebooks"), "".join(parts))


def notice(title: str, text: str, retry_seconds: int | None = None) -> str:
    """A page that says one thing, and may load itself again."""
    retry = f'<meta http-equiv="refresh" content="{retry_seconds}">' if retry_seconds else ""
    return _page(title, _cell(f"<h1>{escape(title)}</h1><p>{escape(text)}</p>"), retry)


def _notebook(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):  # it is listed by its name, and Voila reports the fault if opened
        return {}
    return content if isinstance(content, dict) else {}


def _cell(html: str, card: bool = False) -> str:
    style = "lh-card" if card else ""
    return f'<div class="{style}"><div class="jp-RenderedMarkdown">{html}</div></div>'


def _page(title: str, cells: str, head: str = "") -> str:
    style, icon = ((TEMPLATE / name).read_text("utf-8") for name in ("page.css", "icon.html"))
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8">{head}{icon}'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style></head>"
        f'<body class="jp-Notebook"><main id="rendered_cells" class="lh-gallery"><div>{cells}</div>'
        "</main></body></html>"
    )
