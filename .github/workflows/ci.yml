name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    container:
      image: python:3.11-bookworm  # the script needs root and Debian's packages
      options: --init --privileged  # one test mounts a small disk, in order to fill it
    steps:
      - uses: actions/checkout@v6
      - uses: mamba-org/setup-micromamba@v3
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: bash .ci/run
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: figures-and-report
          path: |
            figures/
            report.html
            results/**/summary.pdf
            results/claims.md
            results/tables/
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: manual
          path: site/
