name: test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.10", run: make test }
          - { python: "3.11", run: .ci/run }
          - { python: "3.11", run: make test-libraries }
          - { python: "3.13", run: make test }
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: rustup update stable
      - run: ${{ matrix.run }}
