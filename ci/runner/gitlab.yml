# GitLab CI. Copy to .gitlab-ci.yml in a repository that has bsnbench and zx in its package.json.
# Each rig has one shell runner, whose tag is also the name of its file in rigs/.
# The lines of the bench job mean the same in bash and in PowerShell, which a Windows runner uses.
stages: [bench, merge]

# With no rules, a push to any branch would run its code on the lab's computer.
workflow:
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
    - if: $CI_PIPELINE_SOURCE == "web"

variables:
  SUITE: suites/inspection.suite.yaml
  IMAGE: $CI_PROJECT_DIR/firmware/node.hex
  FLASH_TOOL: openocd
  LOT:
    value: ""
    description: The lot that the boards are from
    expand: false

bench:
  stage: bench
  parallel:
    matrix: # for one rig, keep the first line and set SHARDS to 1
      - { BENCH: bench-1, SHARD: "1" }
      - { BENCH: bench-2, SHARD: "2" }
      - { BENCH: bench-3, SHARD: "3" }
      - { BENCH: bench-4, SHARD: "4" }
  tags: [$BENCH]
  resource_group: bsnbench-$BENCH
  interruptible: false
  timeout: 2h
  variables:
    SHARDS: "4"
    RIG: rigs/$BENCH.rig.yaml
    # Shorter than the job's time-out, after which after_script would not run.
    RUNNER_SCRIPT_TIMEOUT: 110m
  script:
    - npm ci
    - >-
      node_modules/.bin/zx node_modules/bsnbench/ci/runner/check-runner.mjs --rig "$RIG" --wait 10min
      --tool "$FLASH_TOOL"
    - >-
      node_modules/.bin/bsnbench run suites/flash.suite.yaml --rig "$RIG" --wait 10min
      --set "image=$IMAGE" --out "results/flash-$SHARD"
    - >-
      node_modules/.bin/bsnbench run "$SUITE" --rig "$RIG" --wait 10min
      --lot "$(node -p 'process.env.LOT || process.env.CI_COMMIT_SHA')"
      --shard "$SHARD/$SHARDS" --out "results/shard-$SHARD"
  # After a cancel, this runs only on GitLab and runners of 17.0 or later.
  after_script:
    - node_modules/.bin/bsnbench safe --rig "$RIG" --wait 1min
  artifacts:
    when: always
    paths: [results/]
    reports:
      junit: results/flash-*/junit.xml

merge:
  stage: merge
  when: always
  image: node:22
  script:
    - npm ci
    # If the suite uses a plugin, add --rig rigs/bench-1.rig.yaml.
    - node_modules/.bin/bsnbench merge results/shard-* --out merged
  artifacts:
    when: always
    expose_as: Bench report
    paths: [merged/]
    reports:
      junit: merged/junit.xml
