from concurrent.futures import CancelledError

import pytest

from triadyn.sweeps.worker import _seat


def cancelled():
    raise CancelledError


def test_a_batch_waits_while_others_fill_the_memory():
    with _seat(2, cancelled), _seat(4, cancelled):
        with pytest.raises(CancelledError), _seat(2, cancelled):
            pass
        with _seat(4, cancelled):
            pass
    with _seat(1, cancelled):
        pass
