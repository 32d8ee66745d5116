"""The settings of the documentation site.

Build it from the root of the checkout with ``sphinx-build -W -c docs . site``. The root is the
source folder, so that the relative links between the manual, the changelog and the write-ups in
validation/ are the same on the site as in the repository.
"""

import sys
from pathlib import Path

import triadyn

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE / "_extensions"))

project = "triadyn"
author = copyright = "The triadyn developers"
release = triadyn.__version__

extensions = [
    "gallery",
    "live_page",
    "myst_nb",
    "numpydoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.viewcode",
    "sphinxcontrib.bibtex",
]

root_doc = "docs/index"
include_patterns = ["CHANGELOG.md", "docs/**", "validation/**README.md"]
exclude_patterns = [".*", "**/.*", "site", "docs/_*", "validation/work"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 600  # seconds for a cell, which may have to compile a kernel first
nb_output_stderr = "remove"  # progress bars and the notice of compiling

templates_path = [str(HERE / "_templates")]
default_role = "literal"  # the docstrings put names in single backticks
autodoc_typehints = "none"  # the docstrings give the types in words
numpydoc_show_class_members = False

bibtex_bibfiles = ["references.bib"]
bibtex_default_style = "plain"
bibtex_reference_style = "author_year"

html_theme = "pydata_sphinx_theme"
html_title = f"triadyn {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_extra_path = ["_extra"]  # an index.html at the site's root, which leads to the first page
html_show_sourcelink = False
html_sidebars = {"docs/index": [], "docs/start/live": []}
html_theme_options = {"header_links_before_dropdown": 6}
