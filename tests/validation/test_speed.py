import pytest

import triadyn
from tests.support import agree
from validation.speed.contenders import Job, build_c, run_c


@pytest.mark.parametrize("job", [Job("triangular", 9, 0.4625), Job("square", 8, 0.45)])
@pytest.mark.parametrize("form", ["literal", "rejection-free"])
def test_the_c_yardstick_runs_the_same_model(tmp_path, job, form):
    """Each comparison has a false-alarm rate of 1e-4."""
    program = build_c(tmp_path) or pytest.skip("needs a C compiler")
    theirs = run_c(program, form, job, 3000, 1)[0]
    ours, other = (
        triadyn.simulate(job.lattice, size=job.size, p=p, runs=3000, rng=1).runs
        for p in (job.p, job.p + 0.02)
    )
    assert [name for name in theirs if not agree(theirs[name], ours[name])] == []
    assert not agree(theirs["negative"], other["negative"])
