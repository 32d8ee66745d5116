"""All that a release offered is still there. A file in data/interface is never rewritten."""

import json

from tests.interface import describe
from tests.support import ROOT


def losses(released, now):
    lost = [
        f"{part}: {owner}: {name}"
        for part, owners in released.items()
        for owner, names in owners.items()
        for name in names
        if name not in now[part].get(owner, ())
    ]
    for function, before in released["keywords"].items():
        for name, after in now["keywords"].get(function, {}).items():
            was = before.get(name, {"position": None, "default": None})
            if was["position"] not in (None, after["position"]):
                lost.append(f"{function}: the position of {name}")
            if was["default"] != "required" and after["default"] == "required":
                lost.append(f"{function}: {name} is now required")
            elif was["default"] not in (None, "required", after["default"]):
                lost.append(f"{function}: the default of {name}")
    for table in ("Result.runs", "Result.series", "Sweep.runs"):
        if now["columns"][table][: len(released["columns"][table])] != released["columns"][table]:
            lost.append(f"{table}: the order of columns")
    return lost


def test_every_released_interface_still_holds(tmp_path):
    now = describe(tmp_path)
    releases = [json.loads(path.read_text()) for path in (ROOT / "tests/data/interface").iterdir()]
    assert [losses(released, now) for released in releases] == [[]] * max(len(releases), 1)
    now["flags"]["run"].remove("--keep")
    now["keywords"]["simulate"]["runs"]["default"] = "10"
    assert losses(releases[0], now) == ["flags: run: --keep", "simulate: the default of runs"]
