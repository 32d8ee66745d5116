"""A Sphinx extension that shows the gallery's list of links as a grid of pictures.

The list stays plain Markdown, which can be read in the repository.
"""

import posixpath

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

_INDEX = "docs/gallery/index"


def add_pictures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put into each link of the gallery's list the picture that its example has drawn."""
    if page != _INDEX:
        return
    examples = next(doctree.findall(nodes.bullet_list))
    examples["classes"].append("gallery")
    for link in examples.findall(nodes.reference):
        example = posixpath.join(posixpath.dirname(page), link["refuri"].removesuffix(".html"))
        picture = next(app.env.get_doctree(example).findall(nodes.image), None)
        if picture is None:
            getLogger(__name__).warning("this example has drawn no picture", location=example)
            continue
        link.insert(0, nodes.image(uri=picture["uri"], candidates=picture["candidates"], alt=""))


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.connect("doctree-resolved", add_pictures)
    return {"parallel_read_safe": True}
