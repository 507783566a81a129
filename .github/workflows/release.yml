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
        os:
          - ubuntu-24.04
          - ubuntu-24.04-arm
          - macos-latest # Apple silicon
          - macos-15-intel
          - windows-latest
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update stable && rustup default stable
      - run: PYTHON=python release/build dist
      - run: python -m pip install dist/*.whl && fzn-lacuna examples/house.fzn
      - uses: actions/upload-artifact@v7
        with:
          name: fzn-lacuna-${{ matrix.os }}
          path: dist/
          if-no-files-found: error
