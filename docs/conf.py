"""Sphinx's settings, for ``make docs``."""

import re
import sys
from pathlib import Path

from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import sage_dfasy  # noqa: E402

project = "sage-dfasy"
author = "The sage_dfasy developers"
version = release = sage_dfasy.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
nitpicky = True
default_role = "math"  # as in Sage's docstrings
highlight_language = "sage"
smartquotes = False  # they would turn --option into a dash, and f' into a quotation

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

mathjax4_config = {
    "output": {"displayOverflow": "linebreak", "linebreaks": {"inline": False}},
    # Generating speech stalls a page with hundreds of formulas. Screen readers get MathML instead.
    "options": {"menuOptions": {"settings": {"enrich": False, "assistiveMml": True}}},
}

autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_show_copyright = False
html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]


class SessionLexer(RegexLexer):
    """Python after Sage's prompts, and output on the other lines."""

    tokens = {
        "root": [
            (r"(sage: |\.\.\.\.: )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def link_across_modules(app, what, name, member, options, lines):
    """Let a docstring name a public class without its module, which a leading dot tells Sphinx to search for."""
    lines[:] = [re.sub(r":(class|meth|func|exc):`(?=[A-Z])", r":\1:`.", line) for line in lines]


def setup(app):
    app.add_lexer("sage", SessionLexer)
    app.connect("autodoc-process-docstring", link_across_modules)
