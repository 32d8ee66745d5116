# The checks of .ci/run that take seconds. They use the tools of the active environment:
#   pip install -e ".[test,lint]" && pre-commit install
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check, with the docstring rules
        entry: ruff check --force-exclude
        language: system
        types_or: [python, pyi, jupyter]
      - id: ruff-format
        name: ruff format
        entry: ruff format --check --force-exclude
        language: system
        types_or: [python, pyi, jupyter]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        types_or: [python, pyi]
        pass_filenames: false
      - id: numpydoc
        name: numpydoc's validation of the public names
        entry: pytest -q -n0 tests/test_docstrings.py
        language: system
        files: ^(refimpl|triadyn)/
        pass_filenames: false
