# GitHub Actions. Copy to .github/workflows/bench.yml in a repository that has bsnbench and zx in its package.json.
# Each rig has one self-hosted runner, whose label is also the name of its file in rigs/.
name: Bench

# Not pull_request: a fork's code would run on the lab's computer.
on:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      lot:
        description: The lot that the boards are from
        type: string

permissions:
  contents: read

# On a Windows runner, this is the bash that comes with Git for Windows.
defaults:
  run:
    shell: bash

# Values reach the shell as variables and never as an expression in a command, so they stay text.
env:
  SUITE: suites/inspection.suite.yaml
  IMAGE: ${{ github.workspace }}/firmware/node.hex
  FLASH_TOOL: openocd
  LOT: ${{ inputs.lot || github.sha }}

jobs:
  bench:
    strategy:
      fail-fast: false
      matrix:
        include: # for one rig, keep the first line
          - { rig: bench-1, shard: 1 }
          - { rig: bench-2, shard: 2 }
          - { rig: bench-3, shard: 3 }
          - { rig: bench-4, shard: 4 }
    runs-on: [self-hosted, "${{ matrix.rig }}"]
    concurrency:
      group: bsnbench-${{ matrix.rig }}
      cancel-in-progress: false
    timeout-minutes: 120
    env:
      RIG: rigs/${{ matrix.rig }}.rig.yaml
      SHARD: ${{ matrix.shard }}
      SHARDS: ${{ strategy.job-total }}
    steps:
      - uses: actions/checkout@v4
      - name: Install
        run: npm ci
      - name: Check the runner and the rig
        run: >-
          node_modules/.bin/zx node_modules/bsnbench/ci/runner/check-runner.mjs --rig "$RIG" --wait 10min
          --tool "$FLASH_TOOL"
      # With exec, the signal that cancels a job reaches bsnbench and not only the shell.
      # RUNNER_TEMP is emptied for each job, so an earlier job's result cannot be published as this one's.
      - name: Flash
        run: >-
          exec node_modules/.bin/bsnbench run suites/flash.suite.yaml --rig "$RIG" --wait 10min
          --set "image=$IMAGE" --out "$RUNNER_TEMP/results/flash-$SHARD"
      - name: Suite
        run: >-
          exec node_modules/.bin/bsnbench run "$SUITE" --rig "$RIG" --wait 10min
          --lot "$LOT" --shard "$SHARD/$SHARDS" --out "$RUNNER_TEMP/results/shard-$SHARD"
      - name: Make the bench safe
        if: always()
        run: node_modules/.bin/bsnbench safe --rig "$RIG" --wait 1min
      - name: Job summary
        if: always()
        run: find "$RUNNER_TEMP/results" -name summary.md -exec cat {} + >> "$GITHUB_STEP_SUMMARY" || true
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results-${{ matrix.shard }}
          path: ${{ runner.temp }}/results
          overwrite: true

  merge:
    needs: bench
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install
        run: npm ci
      - uses: actions/download-artifact@v4
        with:
          pattern: results-*
          path: results
          merge-multiple: true
      # If the suite uses a plugin, add --rig rigs/bench-1.rig.yaml.
      - name: Merge
        run: node_modules/.bin/bsnbench merge results/shard-* --out merged
      - name: Job summary
        if: always()
        run: cat merged/summary.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: report # junit.xml, report.html and result.json
          path: merged
          overwrite: true
