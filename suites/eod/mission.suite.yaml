name: Bomb-disposal suit mission
description: One cycle of the paper's mission, by a person in the suit who is prompted for each activity
parameters:
  # The shipped models know only virtual wearers. Name the ones that your firmware was built from.
  posture_model: ../../fixtures/models/posture.model.json
  heat_model: ../../fixtures/models/heat-stress.model.json
  agreement: 95 %
  walking: 3 min
  kneeling: 2 min
  crawling: 2 min
  each_lying: 50 s
  standing: 3 min
  sitting: 6 min
  # From the wearer's answer until a recording starts.
  settle: 5 s
startup: 5 s

# The suit is judged on following its model. How well the model knows this wearer, and their heat stress, is reported.
tests:
  - name: Mission
    id: EOD-1
    steps:
      - send: { command: stream, mode: posture }
      - set: { posture: walking }
      - wait: $settle
      - record: $walking
      - set: { posture: kneeling }
      - wait: $settle
      - record: $kneeling
      - set: { posture: crawling }
      - wait: $settle
      - record: $crawling
      - set: { posture: lying-front }
      - wait: $settle
      - record: $each_lying
      - set: { posture: lying-side }
      - wait: $settle
      - record: $each_lying
      - set: { posture: lying-back }
      - wait: $settle
      - record: $each_lying
      - set: { posture: standing }
      - wait: $settle
      - record: $standing
      - set: { posture: sitting }
      - wait: $settle
      - record: $sitting
      - send: { command: stream, mode: none }
    with: { posture: { model: $posture_model }, heat: { model: $heat_model } }
    expect:
      posture.agreement: { min: $agreement }
