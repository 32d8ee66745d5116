import pytest

import triadyn


@pytest.fixture
def read(tmp_path):
    """`read_graph` of a file with this content, and a name that gives nothing away."""

    def read(content, **options):
        path = tmp_path / "network"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return triadyn.read_graph(path, **options)

    return read
