name: Console board inspection
description: Join, clock, link and classifier of any board that the console profile reads
parameters:
  join_within: 1 s
  oscillator_limit: 1 ms/s
  sync_limit: 1 us/s
  per_limit: 2.2 %
  # Loss limits hold for runs of lost packets of this mean length or time, whichever is more.
  loss_burst: 3
  burst_time: 200 ms
tests:
  - name: Join
    critical: true
    steps:
      - power: on
      - record: 2 s
    expect:
      enumeration.time: { max: $join_within }

  - name: Clock and link
    critical: true
    steps:
      - record: { for: 3 min, until: decided, at_least: 5 s }
    expect:
      clock.drift: { within: $oscillator_limit, warn: { within: 50 ppm } }
      sync.drift: { within: $sync_limit }
      link.per: { max: $per_limit, burst: [$loss_burst, $burst_time] }

  - name: Classifier at rest
    steps:
      - record: { for: 30 s, label: standing }
    expect:
      classifier.accuracy: { min: 90 % }
