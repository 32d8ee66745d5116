name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13"]
    # .ci/run installs Debian's Chromium, which Ubuntu offers only as a snap.
    container:
      image: python:${{ matrix.python }}-bookworm
      # Some tests kill processes, which an init must reap, and Chromium needs shared memory.
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v5
      # The checkout belongs to the runner's user, so git in the container would refuse to read it.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run
