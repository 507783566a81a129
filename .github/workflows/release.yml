# Builds the wheels and the archives, and keeps them as artifacts of the run. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux wheel needs a C library as new as the one that it was built with.
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup update stable && rustup default stable
      - run: PYTHON=python release/build dist
      - run: python -m pip install dist/*.whl && fzn-lacuna examples/house.fzn
      - uses: actions/upload-artifact@v4
        with:
          name: fzn-lacuna-${{ matrix.os }}
          path: dist/
