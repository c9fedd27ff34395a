# Written by `hence autograder`, which replaces this file when it is run again.
name: Grade

on:
  push:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  grade:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - name: Record the scores
        run: sh .hence/grade .@STUDENT@ --format json --output "$RUNNER_TEMP/grades.json"
      - uses: actions/upload-artifact@v7
        with:
          name: grades
          path: ${{ runner.temp }}/grades.json
      - name: Annotate the mistakes
        run: sh .hence/grade .@STUDENT@ --format github --fail-under @POINTS@
