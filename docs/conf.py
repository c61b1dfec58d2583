"""The settings of the site. `sphinx-build -W docs build/site` builds it."""

import re
from typing import Any

import jellium
from sphinx.application import Sphinx

project, author, release = "jellium", "The jellium developers", jellium.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
html_theme, html_title = "furo", f"jellium {release}"
html_show_copyright = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # or the two hyphens of a flag would become a dash

default_role = "code"
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = False
napoleon_use_ivar = True
napoleon_use_param = napoleon_use_keyword = False


def keep_formulas(*event: Any) -> None:
    """Docstrings are plain text, in which | and * belong to formulas and not to the markup."""
    lines = event[-1]
    lines[:] = [line if ">>>" in line else re.sub(r"([|*])", r"\\\1", line) for line in lines]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", keep_formulas, priority=100)
