# The paper's trials on a person. With a `manual` instrument for `motion`, the bench prompts for each activity.
name: Textile nodes, worn
description: Classes, rhythm and signal strength of up to four nodes on a person
parameters:
  stagger: 1.5 s
  # A person takes this long to get into an activity, after the prompt is answered.
  settle: 5 s
  activity_for: 20 s
  walk_for: 30 s
  class_agreement: 90 %
  rhythm_error: 0.2 Hz
stagger: $stagger
startup: 2 s
tests:
  # A person's own pace and bounce decide the class. So the boards answer for the rule, applied to their own samples.
  - name: Activities
    id: TEX-10
    boards: { first: 4 }
    steps:
      - set: { motion: standing }
      - wait: $settle
      - record: $activity_for
      - set: { motion: walking }
      - wait: $settle
      - record: $activity_for
      - set: { motion: running }
      - wait: $settle
      - record: $activity_for
      - set: { motion: lying }
      - wait: $settle
      - record: $activity_for
      - set: { motion: face-down }
      - wait: $settle
      - record: $activity_for
    measure: classes
    expect:
      classifier.agreement: { min: $class_agreement }

  - name: A walk past the base
    id: TEX-12
    description: The body shadows each node in turn. Stay within the base's range
    boards: { first: 4 }
    steps:
      - set: { motion: standing }
      - wait: $settle
      - set: { motion: walking past the base }
      - record: $walk_for
      - set: { motion: standing }
    expect:
      spectrum.error: { within: $rhythm_error }
