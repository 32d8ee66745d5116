from triadyn.sweeps.grid import models_of


def test_a_rule_of_ones_own_is_tabulated_once_for_all_points():
    seen = []

    def rule(signs):
        seen.append(signs)
        return [0.1] * 3

    models = models_of("complete", {"size": [4, 5], "positive": [0.2, 0.4, 0.6], "rule": rule})
    assert (len(models), len(seen)) == (6, 2**3)
