def test_an_early_end_of_input_is_not_taken_for_an_interruption(cli, monkeypatch):
    def run_out_of_input(*_, **__):
        raise EOFError("Ran out of input")

    monkeypatch.setattr("triadyn.model.description.as_topology", run_out_of_input)
    code, _, err = cli("exact complete --size 4 --p 0.3")
    assert (code, err.strip()) == (2, "error: a file or stream ended too early: Ran out of input")
