"""Sphinx's settings."""

import importlib.resources
import re

import exacthorizon

project, release = "exacthorizon", exacthorizon.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]

html_theme, html_title = "furo", project
html_show_copyright = html_copy_source = False
html_css_files = ["site.css"]
# One file of the installed package holds all of MathJax, with its fonts.
mathjax_path = "tex-svg-full.js"
_mathjax = importlib.resources.files("sphinx-mathjax-offline") / "static" / "mathjax" / mathjax_path
html_static_path = ["site.css", str(_mathjax)]
mathjax3_config = {"options": {"enableMenu": False}}

# Read Markdown as GitHub does.
myst_enable_extensions = ["dollarmath", "html_image", "strikethrough"]
myst_dmath_allow_space = myst_dmath_allow_digits = False
myst_fence_as_directive = ["math"]
myst_heading_anchors = 6
myst_mathjax_classes = "math|text_html"
smartquotes = False
suppress_warnings = ["misc.highlighting_failure", "myst.strikethrough"]

nb_execution_mode = "off"
nb_merge_streams = True

default_role = "code"
add_module_names = False
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_type_aliases = {name: name for name in ("Number", "Problem", "Watcher", "Node")}
python_maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"


def _escaped(found):
    # reStructuredText wants a break between code and a letter, as in `Graph`s. An escaped space is an invisible one.
    return found[1] + "\\ " * bool(found[2]) if found[1] else "\\" + found[0]


def _as_plain_text(app, what, name, value, options, lines):
    """Docstrings are plain text with `code` and doctests, so |x| and a lone * are no markup."""
    lines[:] = [line for line in lines if not line.startswith("Alias for field number")]
    in_doctest = False
    for place, line in enumerate(lines):
        in_doctest = line.lstrip().startswith(">>>") or (in_doctest and bool(line.strip()))
        if not in_doctest:
            lines[place] = re.sub(r"(`[^`]*`)(?=(\w?))|[*|_]", _escaped, line)


def _tidy_signature(app, what, name, value, options, signature, returns):
    if what == "class" and hasattr(value, "_blocks"):
        return "", None  # Results are returned to users, who never construct them.
    # Sphinx leaks its own wrapper when an alias stands inside another type.
    return tuple(text and re.sub(r"TypeAliasForwardRef\('(\w+)'\)", r"\1", text) for text in (signature, returns))


def _skip_overrides(app, what, name, value, skip, options):
    """A model's own version of a method is described once, under its base class."""
    owner = getattr(exacthorizon, getattr(value, "__qualname__", "").partition(".")[0], None)
    is_override = isinstance(owner, type) and any(hasattr(base, name) for base in owner.__mro__[1:])
    return True if is_override and not value.__doc__ else None


def setup(app):
    app.connect("autodoc-process-docstring", _as_plain_text)
    app.connect("autodoc-process-signature", _tidy_signature)
    app.connect("autodoc-skip-member", _skip_overrides)
    # Sphinx cannot see the mathematics inside a result's HTML table.
    app.set_html_assets_policy("always")
