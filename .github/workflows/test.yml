# Runs the Rust tests on Linux, Windows and macOS with the pinned Z3, and checks proofs/ there.
name: test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2022, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: rustup update --no-self-update stable
      - run: scripts/with-z3 --pinned cargo test --locked --no-fail-fast
      - if: ${{ !cancelled() }}
        run: scripts/with-z3 --pinned cargo run --locked -- check proofs
