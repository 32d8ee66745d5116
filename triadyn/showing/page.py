"""The self-contained page. Its script only plays back the changes listed here."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from importlib.resources import files
from string import Template

from triadyn.showing.reel import Frame, Reel
from triadyn.showing.scene import Scene


def as_page(scene: Scene, title: str, panels: Sequence[tuple[Reel, list[Frame]]]) -> str:
    reels = [
        {
            "p": f"{reel.p:g}",
            "links": len(reel.start.edges),
            "ending": reel.ending,
            "frames": [frame._asdict() for frame in frames],
        }
        for reel, frames in panels
    ]
    data = json.dumps(
        {"title": title, "scene": asdict(scene), "reels": reels}, separators=(",", ":")
    )
    template, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("page.html", "page.js")
    )
    # With no "<" in it, a label cannot end the element that holds the data.
    return Template(template).substitute(data=data.replace("<", "\\u003c"), script=script)
