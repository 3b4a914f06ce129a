"""The scripts and styles of the widgets."""

import json
from collections.abc import Collection
from functools import cache
from importlib.resources import files

# anywidget's own `_css` is written to the page again for every widget, which restyles it each time.
_ADD_STYLE_ONCE = """
if (!document.getElementById({name})) {{
  const style = Object.assign(document.createElement("style"), {{ id: {name} }});
  document.head.appendChild(style).textContent = {css};
}}
"""


_STATIC = files(__package__) / "static"
#: The widgets' scripts that draw something.
SCRIPTS = (
    *("readout", "form", "file_drop", "exercise"),
    *sorted(each.name[:-3] for each in _STATIC.iterdir() if each.name.endswith("_scene.js")),
)


@cache
def module(name: str) -> str:
    """The script `name`.js from the folder static, which also adds any style `name`.css."""
    code = _text("shared.js") + _script(name)
    if not (_STATIC / f"{name}.css").is_file():
        return code
    css = json.dumps(_text(f"{name}.css"))
    return code + _ADD_STYLE_ONCE.format(name=json.dumps(f"lh-{name}"), css=css)


def for_stills(names: Collection[str]) -> str:
    """The styles and scripts of these `names` as HTML, for a page that has no live widget yet."""
    styles = [f'<style id="lh-{name}">{_text(f"{name}.css")}</style>' for name in names]
    scripts = [
        f"{name}: (() => {{{_script(name).replace('export default', 'return')}}})()"
        for name in names
    ]
    code = f"{{{_text('shared.js')}window.lhScripts = {{{','.join(scripts)}}};}}"
    return f"{''.join(styles)}<script>{code}</script>"


def _script(name: str) -> str:
    return _text("probe.js") * (name == "readout") + _text(f"{name}.js")


def _text(name: str) -> str:
    return (_STATIC / name).read_text("utf-8")
