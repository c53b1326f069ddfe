name: Console board inspection
description: Join, clock, link and classifier of any board that the console profile reads
parameters:
  join_within: 1 s
  oscillator_limit: 1 ms/s
  sync_limit: 1 us/s
  per_limit: 2.2 %
tests:
  - name: Join
    steps:
      - power: on
      - record: 2 s
    expect:
      enumeration.time: { max: $join_within }

  - name: Clock and link
    steps:
      - record: { for: 3 min, until: decided, at_least: 5 s }
    expect:
      clock.drift: { within: $oscillator_limit, warn: { within: 50 ppm } }
      sync.drift: { within: $sync_limit }
      link.per: { max: $per_limit }

  - name: Classifier at rest
    steps:
      - record: { for: 30 s, label: standing }
    expect:
      classifier.accuracy: { min: 90 % }
