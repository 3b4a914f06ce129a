"""A notebook's Markdown as finished HTML, with its pictures and its equations in place."""

import base64
import mimetypes
import re
from collections.abc import Mapping
from contextlib import suppress
from html import unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

# With its punctuation, which would otherwise wrap on to a line of its own.
_INLINE_MATH = re.compile(r'\(?<math [^>]*display="inline".*?</math>[,.;:)]*')
_SPACED_LN = '<mo lspace="0.15em" rspace="0.15em">ln</mo>'


class _Renderer(IPythonRenderer):
    """Equations become MathML, which a browser sets at once, and so moves no text later."""

    def block_math(self, body: str) -> str:
        # A long one scrolls on a phone, so the keyboard must be able to reach it.
        return _mathml(body, "block").replace("<math ", '<math tabindex="0" ', 1) or str(
            super().block_math(body)
        )

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline") or str(super().inline_math(body))


def to_html(cell: Mapping[str, Any], folder: Path) -> str:
    """A Markdown cell of a notebook in `folder`."""
    pictures = {
        name: {kind: "".join("".join(data).split()) for kind, data in forms.items()}
        for name, forms in cell.get("attachments", {}).items()
    }
    renderer = _Renderer(escape=False, attachments=pictures, exclude_anchor_links=True)
    html = MarkdownWithMath(renderer=renderer).render("".join(cell["source"]))
    html = _INLINE_MATH.sub(r'<span style="white-space: nowrap">\g<0></span>', html)
    return re.sub(r'(?<=<img src=")[^":]+', lambda source: _inlined(source[0], folder), html)


def _mathml(tex: str, display: str) -> str:
    """The equation, or "" for one that is left for the page's MathJax to set."""
    with suppress(Exception):  # the converter's errors have no common base
        if "\\" not in (mathml := convert(tex, display=display)):
            return str(mathml).replace("<mi>ln</mi>", _SPACED_LN)
    return ""


def _inlined(source: str, folder: Path) -> str:
    path = (folder / unquote(unescape(source))).resolve()
    kind = mimetypes.guess_type(path)[0] or ""
    if not (kind.startswith("image/") and path.is_relative_to(folder.resolve()) and path.is_file()):
        return source
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
