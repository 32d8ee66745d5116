from concurrent.futures import CancelledError

import pytest

from triadyn.sweeps.worker import _memory_reserved


def cancelled():
    raise CancelledError


def test_a_batch_waits_while_others_fill_the_memory():
    with _memory_reserved(2, cancelled), _memory_reserved(4, cancelled):
        with pytest.raises(CancelledError), _memory_reserved(2, cancelled):
            pass
        with _memory_reserved(4, cancelled):
            pass
    with _memory_reserved(1, cancelled):
        pass
