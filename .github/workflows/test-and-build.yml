name: Test and build

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test-and-build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Lint and test
        if: runner.os == 'Linux'
        run: bash .ci/run
      - name: Test
        if: runner.os != 'Linux'
        run: python run.py test -q
      - name: Build the program, and try it
        if: ${{ !cancelled() }}
        run: python run.py bundle
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: CardioSift-${{ runner.os }}
          path: dist/CardioSift-*
