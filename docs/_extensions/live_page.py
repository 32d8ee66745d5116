"""A Sphinx extension that writes the live page, which docs/start/live.md embeds."""

from pathlib import Path

from sphinx.application import Sphinx

import triadyn


def write_live_page(app: Sphinx) -> None:
    """Write the default page of ``triadyn show``, so that the site always has the current one."""
    folder = Path(app.outdir) / "docs" / "start"
    folder.mkdir(parents=True, exist_ok=True)
    triadyn.show("triangular", rng=1).save(folder / "lesson.html")


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.connect("builder-inited", write_live_page)
    return {"parallel_read_safe": True}
