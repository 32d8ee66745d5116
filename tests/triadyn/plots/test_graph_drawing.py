import numpy as np
import pytest

from triadyn.plots import graph_drawing
from triadyn.plots.canvas import new_axes
from triadyn.plots.style import POSITIVE_STYLE


@pytest.mark.parametrize(("alpha", "paths"), [(None, 3), (1, 3), (0.5, 10)])
def test_many_opaque_links_share_paths_and_none_is_lost(alpha, paths, monkeypatch):
    monkeypatch.setattr(graph_drawing, "_LINKS_PER_PATH", 4)
    segments = np.arange(40.0).reshape(10, 2, 2)
    lines = graph_drawing.draw_links(new_axes(), segments, POSITIVE_STYLE, 2, alpha=alpha)
    assert len(lines.get_paths()) == paths
    drawn = np.concatenate([path.vertices for path in lines.get_paths()]).reshape(10, -1, 2)
    assert drawn[:, :2].tolist() == segments.tolist()
    assert np.isnan(drawn[:, 2:]).all()  # so that no line joins one link to the next

    graph_drawing.update_links(lines, segments[:0])
    assert lines.get_segments() == []
