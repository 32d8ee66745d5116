import resource

import pytest

import triadyn
from tests.support import finish, start_python
from triadyn.common import memory

GB = 10**9


def fake_cgroups(monkeypatch, folder, membership, limits):
    for name, value in limits.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{value}\n")
    (folder / "cgroup").write_text(membership)
    monkeypatch.setattr(memory, "_CGROUP_ROOT", folder)
    monkeypatch.setattr(memory, "_OWN_CGROUPS", folder / "cgroup")


@pytest.mark.parametrize(
    ("membership", "limits"),
    [
        ("0::/\n", {"memory.max": GB}),
        ("0::/job/step\n", {"job/memory.max": GB, "job/step/memory.max": "max"}),
        ("5:cpu:/\n4:memory:/docker/ab\n", {"memory/memory.limit_in_bytes": GB}),
    ],
)
def test_the_limit_of_a_container_is_respected(monkeypatch, tmp_path, membership, limits):
    fake_cgroups(monkeypatch, tmp_path, membership, limits)
    with pytest.raises(ValueError, match="the container or job leaves"):
        triadyn.simulate("triangular", size=5000, p=0.5)


@pytest.mark.parametrize("job", [{"MEM_PER_NODE": 1000}, {"MEM_PER_CPU": 500, "CPUS_ON_NODE": 2}])
def test_the_limit_of_a_slurm_job_is_respected(monkeypatch, job):
    for name, value in job.items():
        monkeypatch.setenv(f"SLURM_{name}", str(value))
    with pytest.raises(ValueError, match="the SLURM job leaves"):
        triadyn.simulate("triangular", size=5000, p=0.5)


def test_a_limit_on_the_address_space_is_respected():
    line = "-m triadyn run triangular --size 9000 --p 0.5"
    limited = start_python(
        *line.split(), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (3 * GB, 3 * GB))
    )
    code, _, said = finish(limited)
    assert (code, said.count("\n"), "ulimit -v leaves" in said) == (2, 1, True)


@pytest.mark.parametrize(
    "line",
    [
        "triangular --size 2501 --save-graph g.csv",
        "complete --size 10000 --save-graph g.csv",
        "square --size 6000 --plot g.png",
    ],
)
def test_what_cannot_be_saved_is_refused_before_the_run(cli, monkeypatch, line):
    monkeypatch.setattr(memory, "available_memory", lambda: (8 * GB, "this test"))
    monkeypatch.setattr("triadyn.simulation.run.dispatch", lambda *_: pytest.fail("it ran"))
    code, _, said = cli(f"run {line} --p 0.7 --runs 1")
    assert (code, line.split()[3] in said, "memory" in said) == (2, True, True)
