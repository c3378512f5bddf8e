name: Prompts

on:
  # With this trigger, a pull request from a fork gets a read-only token and no secrets. Its report goes to the job summary.
  pull_request:
  # Without this, a merge queue would wait forever for a check that is required.
  merge_group:

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: ${{ github.workflow_ref }}
  cancel-in-progress: true

jobs:
  review:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
        with:
          # All of the history, so that the merge base is there.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          package-manager-cache: false
      - name: Install promptbook
        run: npm ci
      - name: Check the prompts, and report what changes
        run: ./bin/run.js github
        env:
          GITHUB_TOKEN: ${{ github.token }}
