name: Textile node inspection
description: Enumeration, oscillator, slots, links and classes of incoming textile nodes
parameters:
  # Switching on
  stagger: 1.5 s
  timeout: 1 s
  first_join_within: 1.25 s
  join_within: 1 s
  large_join_within: 1.5 s
  # The oscillator. `slot` is the time between the packets of a node that is alone.
  oscillator_limit: 100 ppm
  oscillator_marginal: 50 ppm
  oscillator_for: 2 min
  slot: 40 ms
  # Slots and links. Between persons, set level_floor to -75 dBm.
  min_rate: 24.5 Hz
  max_rate: 25.5 Hz
  slot_error: 5 ms
  loss_limit: 5 %
  # Loss limits hold for runs of lost packets of this mean length or time, whichever is more.
  burst: 3
  burst_time: 200 ms
  gap_limit: 6
  gap_marginal: 3
  level_floor: -80 dBm
  level_share: 98 %
  # Classes
  settle: 2 s
  wrong_packets: 0
  min_lying_angle: 23 deg
  max_lying_angle: 37 deg
  # The most that a recording may take to decide
  longest: 15 min
stagger: $stagger
startup: $settle
tests:
  # With nobody else on the air, whatever goes wrong is this board's doing. A deaf one is found here, and the tests
  # that it spoils for the others are run again without it.
  - name: Alone
    id: TEX-1
    critical: true
    tags: TEX-6
    each: true
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: on
      - record: 2 s
      - send: { command: alert, level: 1 }
      - record: 1 s
    expect:
      enumeration.time: { min: $timeout, max: $first_join_within }
      enumeration.soft_id: { equals: 1 }
      alert.ignored: { equals: 0, id: TEX-2 }
      cycle.highest: { equals: 1, id: TEX-3 }
      cycle.rate_alone: { min: $min_rate, max: $max_rate, id: TEX-5 }

  - name: Oscillator
    id: TEX-5
    critical: true
    description: In a network the nodes follow each other's time, so each is timed alone against the base
    each: true
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: on
      - wait: $settle
      - record: { for: $oscillator_for, until: decided, at_least: 10 s }
    with: { clock: { period: $slot } }
    expect:
      clock.drift: { within: $oscillator_limit, warn: { within: $oscillator_marginal } }

  - name: Enumeration
    id: TEX-2
    description: Twice, so that the first board also has a network to join
    boards: { first: 4 }
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, boards: rest, every: $stagger }
      - wait: $stagger
      - power: { state: on, boards: first }
      - record: 2 s
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, every: $stagger }
      - record: 2 s
    with: { joining: { timeout: $timeout } }
    expect:
      joining.time: { max: $join_within }
      joining.id_step: { equals: 1 }
      enumeration.duplicates: { equals: 0 }

  - name: Enumeration above four nodes
    id: TEX-2
    optional: true
    needs: { boards: 5 }
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, every: $stagger }
      - record: 2 s
    with: { joining: { timeout: $timeout } }
    expect:
      joining.time: { max: $large_join_within }
      joining.id_step: { equals: 1 }
      enumeration.duplicates: { equals: 0 }

  - name: Slots
    id: TEX-5
    critical: true
    steps:
      - record: { for: $longest, until: decided, at_least: 5 s, usually: 80 s }
    expect:
      cycle.rate: { min: $min_rate, max: $max_rate }
      cycle.slot_error: { within: $slot_error }
      cycle.missed: { max: $loss_limit, burst: [$burst, $burst_time] }

  - name: Links between nodes
    id: TEX-6
    optional: true
    needs: { boards: 3 }
    steps:
      - record: { for: $longest, until: decided, at_least: 5 s, usually: 80 s }
    with: { neighbour: { floor: $level_floor } }
    expect:
      neighbour.loss: { max: $loss_limit, burst: [$burst, $burst_time] }
      neighbour.longest_gap: { max: $gap_limit, warn: { max: $gap_marginal } }
      neighbour.strong: { min: $level_share }

  - name: Upright
    description: An earlier run may have left the table tilted
    optional: true
    steps:
      - tilt: 0 deg

  - name: Classes
    id: TEX-10
    optional: true
    steps:
      - set: { motion: standing }
      - wait: $settle
      - record: { for: 2 s, label: standing }
      - set: { motion: walking }
      - wait: $settle
      - record: { for: 2 s, label: walking }
      - set: { motion: running }
      - wait: $settle
      - record: { for: 2 s, label: running }
      - set: { motion: lying }
      - wait: $settle
      - record: { for: 2 s, label: lying }
      - set: { motion: still }
    expect:
      classes.wrong: { max: $wrong_packets }

  - name: Lying threshold
    id: TEX-10
    optional: true
    sweep:
      tilt: [52 deg, 54 deg, 66 deg, 68 deg]
    steps:
      - wait: $settle
      - record: 1.5 s
    expect:
      lying.angle: { min: $min_lying_angle, max: $max_lying_angle }
