# This workflow has not run: only actionlint has read it. No runner has Excel.
name: checks

on: [push, pull_request]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # the Debian whose Wine the Windows stage is made for
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: git config --global --add safe.directory '*'
      - run: .ci/run

  windows:
    runs-on: windows-latest
    timeout-minutes: 60
    defaults:
      run:
        shell: powershell # version 5, which every Windows has
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: astral-sh/setup-uv@v6
      - name: The README's first command
        run: |
          Invoke-Expression (Select-String '^py -m venv .*xlthermo make' README.md).Line
          Get-Item buried-pipes-example.xlsx
      - name: Install the add-in
        run: |
          $env:UV_TOOL_BIN_DIR = "$HOME\.local\bin"
          uv tool install --with pytest,pytest-xdist,openxml-audit '.[fluids]'
          ~\.local\bin\xlthermo addin install
      - name: Cells, buttons and commands through the DLL and COM
        run: |
          $env:XLTHERMO_CODE_PAGE = 1252
          $tests = 'cells', 'buttons', 'commands' | ForEach-Object { "tests/windows/test_$_.py" }
          & "$(uv tool dir)\xlthermo\Scripts\python" -m pytest --confcutdir=tests/windows $tests
      - name: The README's tests
        run: |
          $env:CI = '' # there is no LibreOffice, so its tests may skip
          Invoke-Expression (Select-String '^py -m venv .*pytest' README.md).Line

  macos:
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: The README's first command
        run: sh -c "$(.ci/readme '^python3 -m venv .*xlthermo make')" && test -s buried-pipes-example.xlsx
      - name: Install the add-in
        run: for command in install doctor remove; do .venv/bin/xlthermo addin "$command"; done
      - name: The README's tests
        run: CI='' sh -c "$(.ci/readme '^python3 -m venv .*pytest')"
