"""The scripts and styles of the widgets."""

import json
from importlib.resources import files

# anywidget's own `_css` is written to the page again for every widget, which restyles it each time.
_ADD_STYLE_ONCE = """
if (!document.getElementById({name})) {{
  const style = Object.assign(document.createElement("style"), {{ id: {name} }});
  document.head.appendChild(style).textContent = {css};
}}
"""


def module(name: str) -> str:
    """The script `name`.js from the folder static, which also adds the style `name`.css."""
    folder = files(__package__) / "static"
    parts = ("shared.js", f"{name}.js", f"{name}.css")
    shared, script, css = ((folder / part).read_text("utf-8") for part in parts)
    style = _ADD_STYLE_ONCE.format(name=json.dumps(f"lh-{name}"), css=json.dumps(css))
    return shared + script + style
