import pytest

import triadyn


@pytest.fixture
def read(tmp_path):
    """Call `read_graph` on a file with the given content, whose name does not show its format."""

    def read(content, **options):
        path = tmp_path / "network"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return triadyn.read_graph(path, **options)

    return read
