name: Textile node qualification
description: Every requirement of the textile network, TEX-1 to TEX-18
complete: true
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
  faded_loss_limit: 10 %
  # Classes
  settle: 2 s
  wrong_packets: 0
  min_lying_angle: 23 deg
  max_lying_angle: 37 deg
  class_agreement: 90 %
  # Coming back, forwarding and alarms
  rejoin_within: 1.5 s
  missing_packets: 0
  forward_within: 0.5 s
  forwarded_error: 0.1 g
  alarm_within: 2 s
  forward_alarm_within: 1.2 s
  # Samples. A motion may be a recording on a virtual rig: play:FILE.
  jolt_within: 40 ms
  sampling_drift: 5 ppm
  bending_difference: 0.5 g
  face_down_difference: 1.8 g
  max_face_down_difference: 2.2 g
  rolled_difference: 1.4 g
  axis_error: 0.1 g
  axis_range: 3 g
  # A shaker keeps the paper's 2 Hz and 3 Hz. A person keeps a pace of their own, so their bands are wide.
  min_walking_pace: 1.8 Hz
  max_walking_pace: 2.2 Hz
  min_running_pace: 2.8 Hz
  max_running_pace: 3.2 Hz
  rhythm_error: 0.2 Hz
  walk: walking
  min_walking: 1.2 Hz
  max_walking: 2.5 Hz
  run: running
  min_running: 2.2 Hz
  max_running: 3.5 Hz
  # No shake needs a stroke of more than 25 mm from peak to peak.
  walking_shake: sine 2 Hz 0.2 g
  running_shake: sine 3 Hz 0.45 g
  sampling_shake: sine 9 Hz 1.5 g
  range_shake: sine 9.7 Hz 4.5 g
  # Supply and flash. 3.03 mA is 10 mW at 3.3 V.
  current_limit: 29.4 mA
  sleep_current_limit: 3.03 mA
  min_wake: -0.2 s
  max_wake: 2.5 s
  log_errors: 0
  log_holds: 11 h
  log_reach: 90 %
  log_stride: 128 # times 1,024 bytes
  # The channels of the first two receivers
  first_channel: 11
  second_channel: 15
  # Durations. A recording that can stop early takes `longest` at most.
  longest: 15 min
  slots_for: 1 min
  links_for: 4 min
  forwarding_for: 76 s
  jolt_for: 30 s
  sampling_for: 5 min
  pace_for: 15 s
  rhythm_for: 1 min
  current_for: 30 s
  log_for: 1 min
  read_log_for: 45 s
  spread_for: 28 s
  read_spread_for: 22 s
stagger: $stagger
startup: $settle
tests:
  # With nobody else on the air, whatever goes wrong is this board's doing. A deaf one is found here, and the tests
  # that it spoils for the others are run again without it.
  - name: Alone
    id: TEX-1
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
    steps:
      - record: { for: $longest, until: decided, at_least: $slots_for }
    expect:
      cycle.rate: { min: $min_rate, max: $max_rate }
      cycle.slot_error: { within: $slot_error }
      cycle.missed: { max: $loss_limit, burst: [$burst, $burst_time] }

  - name: Links between nodes
    id: TEX-6
    optional: true
    needs: { boards: 3 }
    steps:
      - record: { for: $longest, until: decided, at_least: $links_for }
    with: { neighbour: { floor: $level_floor } }
    expect:
      neighbour.loss: { max: $loss_limit, burst: [$burst, $burst_time] }
      neighbour.longest_gap: { max: $gap_limit, warn: { max: $gap_marginal } }
      neighbour.strong: { min: $level_share }

  - name: Forwarding
    id: TEX-7
    description: The first board is cut off from the base, and then heard again so that it is judged as a forwarder too
    optional: true
    needs: { boards: 3 }
    steps:
      - attenuation: { to: max, boards: first, cuts: base }
      - record: $forwarding_for
      - attenuation: { to: 0 dB, boards: first, cuts: base }
      - record: 5 s
    expect:
      forwarding.missing: { max: $missing_packets }
      forwarding.delay: { max: $forward_within }
      forwarding.omitted: { max: $missing_packets }

  - name: Both polarisations
    id: TEX-15
    optional: true
    steps:
      - send: { command: diversity, feeds: both }
      - wait: $settle
      - record: { for: $longest, until: decided, at_least: 5 s }
      - send: { command: diversity, feeds: one }
      - wait: $settle
    expect:
      cycle.missed: { max: $loss_limit, burst: [$burst, $burst_time] }
      polarisation.loss: { max: $loss_limit, burst: [$burst, $burst_time] }
      polarisation.repeats: { equals: 0 }

  - name: Reception on either polarisation
    id: TEX-15
    optional: true
    needs: { boards: 3 }
    steps:
      - send: { command: diversity, feeds: both }
      - wait: $settle
      - set: { fade: feed-1, boards: all }
      - wait: 1 s
      - record: { for: $longest, until: decided, at_least: 5 s }
      - set: { fade: feed-2, boards: all }
      - wait: 1 s
      - record: { for: $longest, until: decided, at_least: 5 s }
      - set: { fade: none, boards: all }
      - send: { command: diversity, feeds: one }
      - wait: $settle
    expect:
      diversity.loss: { max: $faded_loss_limit, burst: [$burst, $burst_time] }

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

  - name: Classes near the thresholds
    id: TEX-10
    description: Deviations of 0.067, 0.095, 0.354 and 0.453 g
    optional: true
    steps:
      - set: { motion: sine 2 Hz 0.095 g }
      - wait: $settle
      - record: { for: 2 s, label: standing }
      - set: { motion: sine 2 Hz 0.135 g }
      - wait: $settle
      - record: { for: 2 s, label: walking }
      - set: { motion: sine 4 Hz 0.5 g }
      - wait: $settle
      - record: { for: 2 s, label: walking }
      - set: { motion: sine 4 Hz 0.64 g }
      - wait: $settle
      - record: { for: 2 s, label: running }
      - set: { motion: still }
    expect:
      classes.wrong: { max: $wrong_packets }

  - name: Lying on the mean of all nodes
    id: TEX-10
    optional: true
    needs: { boards: 3 }
    each: true
    steps:
      - set: { motion: lying }
      - wait: 3 s
      - record: 2 s
      - set: { motion: lying, boards: others }
      - set: { motion: still }
      - wait: 3 s
      - record: 2 s
      - set: { motion: still, boards: all }
    expect:
      classes.group_wrong: { max: $wrong_packets }

  - name: Lying threshold
    id: TEX-10
    optional: true
    sweep:
      tilt: { from: 44 deg, to: 76 deg, step: 2 deg }
    steps:
      - wait: $settle
      - record: 1.5 s
    expect:
      lying.angle: { min: $min_lying_angle, max: $max_lying_angle }

  - name: Upright again
    optional: true
    steps:
      - tilt: 0 deg

  - name: Bending
    id: TEX-11
    optional: true
    steps:
      - set: { motion: bending }
      - wait: $settle
      - record: 4 s
      - set: { motion: still }
    expect:
      pair.difference: { min: $bending_difference }

  - name: Face down
    id: TEX-11
    optional: true
    steps:
      - set: { motion: face-down }
      - wait: $settle
      - record: 4 s
      - set: { motion: still }
    expect:
      pair.difference: { min: $face_down_difference, max: $max_face_down_difference }

  # Half way, a perfect pair differs by 1.41 g on both axes, and no real one could be sure of 1.4 g.
  - name: Between face down and the side
    id: TEX-11
    optional: true
    sweep:
      motion: [rolled-30, rolled-60]
    steps:
      - wait: $settle
      - record: 4 s
    expect:
      pair.largest: { min: $rolled_difference }

  - name: Each axis up and down
    id: TEX-13
    optional: true
    sweep:
      motion: [+x, -x, +y, -y, +z, -z]
    steps:
      - wait: $settle
      - record: 3 s
    expect:
      axis.error: { within: $axis_error }

  - name: Alarm
    id: TEX-18
    optional: true
    steps:
      - set: { motion: still }
      - wait: $settle
      - set: { motion: lying }
      - record: 4 s
      - set: { motion: still }
    expect:
      alarm.delay: { max: $alarm_within }

  - name: Forwarding an alarm
    id: TEX-18
    optional: true
    needs: { boards: 3 }
    steps:
      - wait: $settle
      - set: { motion: lying }
      - record: 4 s
      - set: { motion: still }
    expect:
      alarm.forward_delay: { max: $forward_alarm_within }

  - name: Alarm out of the base's range
    id: TEX-18
    optional: true
    needs: { boards: 3 }
    each: true
    steps:
      - attenuation: { to: max, cuts: base }
      - wait: $settle
      - set: { motion: lying }
      - record: 3 s
      - set: { motion: still }
      - attenuation: { to: 0 dB, cuts: base }
    with: { alarm: { out_of_range: true } }
    expect:
      alarm.delay: { max: $alarm_within }

  - name: Sole relay of an alarm
    id: TEX-18
    description: The base hears only this board
    optional: true
    needs: { boards: 3 }
    each: true
    steps:
      - set: { motion: still, boards: all }
      - attenuation: { to: max, boards: others, cuts: base }
      - wait: $settle
      - set: { motion: lying, boards: others }
      - record: 3 s
      - attenuation: { to: 0 dB, boards: others, cuts: base }
      - set: { motion: still, boards: all }
    expect:
      alarm.relay_delay: { max: $alarm_within }

  - name: Forwarded values
    id: TEX-7
    description: The base hears only this board, and then the others too, so that their samples can be compared
    optional: true
    needs: { boards: 3 }
    each: true
    steps:
      - attenuation: { to: max, boards: others, cuts: base }
      - set: { motion: lying, boards: others }
      - wait: $settle
      - record: 2 s
      - attenuation: { to: 0 dB, boards: others, cuts: base }
      - record: 2.5 s
      - set: { motion: still, boards: others }
    expect:
      forwarded.error: { max: $forwarded_error }

  - name: Current
    id: TEX-14
    optional: true
    steps:
      - record: { for: $current_for, read: current }
    expect:
      current.mean: { max: $current_limit }

  - name: Asleep
    id: TEX-14
    optional: true
    steps:
      - send: { command: sleep, for: 8 s }
      - wait: $settle
      - record: { for: 4 s, read: current }
      - wait: 6 s
    expect:
      current.mean: { max: $sleep_current_limit }
      wake.late: { min: $min_wake, max: $max_wake }

  # The tests from here on leave the nodes changed, or follow one that does, so each starts the network afresh.
  - name: Cut off
    id: TEX-4
    optional: true
    needs: { boards: 2 }
    each: true
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, boards: all, every: $stagger }
      - wait: $settle
      - attenuation: { to: max, cuts: all }
      - wait: 3 s
      - attenuation: { to: 0 dB, cuts: all }
      - record: 2 s
    expect:
      rejoin.time: { max: $rejoin_within }
      rejoin.id_change: { equals: 0 }

  - name: Alert out of the base's range
    id: TEX-8
    optional: true
    needs: { boards: 3 }
    each: true
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, boards: all, every: $stagger }
      - wait: $settle
      - record: 1.5 s
      - attenuation: { to: max, cuts: base }
      - send: { command: alert, level: 2 }
      - wait: 3 s
      - attenuation: { to: 0 dB, cuts: base }
      - record: 3 s
    with: { alert: { out_of_range: true } }
    expect:
      alert.initial: { equals: 0 }
      alert.level: { equals: 2 }

  - name: Sole relay of an alert
    id: TEX-8
    description: Only this board hears the base
    optional: true
    needs: { boards: 3 }
    each: true
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, boards: all, every: $stagger }
      - wait: $settle
      - record: 1.5 s
      - attenuation: { to: max, boards: others, cuts: base }
      - send: { command: alert, level: 2 }
      - wait: 3 s
      - attenuation: { to: 0 dB, boards: others, cuts: base }
      - record: 1.5 s
    expect:
      alert.relayed: { equals: 1 }

  - name: Beeper
    id: TEX-8
    optional: true
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, every: $stagger }
      - wait: $settle
      - record: { for: 1 s, read: beeper }
      - send: { command: alert, level: 1 }
      - wait: $settle
      - record: { for: 2 s, read: beeper }
    expect:
      alert.beeper_before: { equals: 0 }
      alert.beeper: { equals: 1 }

  - name: Two channels
    id: TEX-16
    optional: true
    needs: { boards: 2, receivers: 2 }
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, every: $stagger }
      - wait: $settle
      - send: { command: channel, channel: $second_channel, boards: first }
      - send: { command: channel, channel: $first_channel, boards: rest }
      - wait: $settle
      - record: { for: $longest, until: decided, at_least: 5 s }
      - send: { command: channel, channel: $first_channel, boards: first }
      - send: { command: channel, channel: $second_channel, boards: rest }
      - wait: $settle
      - record: { for: $longest, until: decided, at_least: 5 s }
    expect:
      cycle.missed: { max: $loss_limit, burst: [$burst, $burst_time] }
      cycle.off_channel: { equals: 0 }

  # A packet has room for every sample only up to four nodes. The nodes forget a higher ID only when they restart.
  - name: Four nodes
    boards: { first: 4 }
    steps:
      - power: { state: off, boards: all }
      - wait: 0.5 s
      - power: { state: on, every: $stagger }
      - wait: $settle

  - name: Jolt
    id: TEX-9
    optional: true
    needs: { boards: 3 }
    boards: { first: 4 }
    steps:
      - wait: $settle
      - set: { motion: jolt, boards: all }
      - record: { for: $jolt_for, until: decided, at_least: 3 s }
    expect:
      jolt.offset: { within: $jolt_within }

  - name: Staying synchronous
    id: TEX-9
    optional: true
    needs: { boards: 3 }
    boards: { first: 4 }
    steps:
      - set: { motion: $sampling_shake, boards: all }
      - wait: $settle
      - record: { for: $sampling_for, until: decided, at_least: 15 s }
      - set: { motion: still, boards: all }
    expect:
      synchrony.drift: { within: $sampling_drift }

  - name: Pace of walking
    id: TEX-12
    optional: true
    boards: { first: 4 }
    steps:
      - set: { motion: $walking_shake }
      - wait: $settle
      - record: $pace_for
    expect:
      spectrum.frequency: { min: $min_walking_pace, max: $max_walking_pace }
      spectrum.step_rate: { min: $min_walking_pace, max: $max_walking_pace }

  - name: Pace of running
    id: TEX-12
    optional: true
    boards: { first: 4 }
    steps:
      - set: { motion: $running_shake }
      - wait: $settle
      - record: $pace_for
    expect:
      spectrum.frequency: { min: $min_running_pace, max: $max_running_pace }
      spectrum.step_rate: { min: $min_running_pace, max: $max_running_pace }

  - name: Walking
    id: TEX-12
    optional: true
    boards: { first: 4 }
    steps:
      - set: { motion: $walk }
      - wait: $settle
      - record: $rhythm_for
    expect:
      spectrum.error: { within: $rhythm_error }
      spectrum.frequency: { min: $min_walking, max: $max_walking }
      spectrum.step_rate: { min: $min_walking, max: $max_walking }

  - name: Running
    id: TEX-12
    optional: true
    boards: { first: 4 }
    steps:
      - set: { motion: $run }
      - wait: $settle
      - record: $rhythm_for
    expect:
      spectrum.error: { within: $rhythm_error }
      spectrum.frequency: { min: $min_running, max: $max_running }
      spectrum.step_rate: { min: $min_running, max: $max_running }

  - name: Agreement with the published rule
    id: TEX-10
    optional: true
    boards: { first: 4 }
    steps:
      - set: { motion: $walk }
      - wait: $settle
      - record: { for: $longest, until: decided, at_least: 5 s }
    expect:
      classifier.agreement: { min: $class_agreement }

  - name: Jumping and climbing
    description: Plotted and not judged, since no rule for them is published
    optional: true
    boards: { first: 4 }
    steps:
      - set: { motion: jumping }
      - record: 6 s
      - set: { motion: climbing }
      - record: 10 s
    measure: spectrum

  - name: Range
    id: TEX-13
    optional: true
    boards: { first: 4 }
    sweep:
      motion: ["${range_shake} x", "${range_shake} y", "${range_shake} z"]
    steps:
      - wait: 1 s
      - record: 3 s
      - set: { motion: still }
    expect:
      axis.range: { min: $axis_range }

  - name: Flash log
    id: TEX-17
    optional: true
    boards: { first: 4 }
    steps:
      - send: log
      - wait: $settle
      - record: $log_for
      - send: read_log
      - record: $read_log_for
    expect:
      flash_log.errors: { max: $log_errors }
      flash_log.holds: { min: $log_holds }

  - name: Whole flash
    id: TEX-17
    description: A short log whose pages are spread from one end of the flash to the other
    optional: true
    boards: { first: 4 }
    steps:
      - send: { command: spread, stride: $log_stride }
      - send: log
      - wait: $settle
      - record: $spread_for
      - send: read_log
      - record: $read_spread_for
      - send: { command: spread, stride: 0 }
    expect:
      flash_log.errors: { max: $log_errors }
      flash_log.reach: { min: $log_reach }

  - name: Alarm before other traffic
    id: TEX-18
    description: The nodes lie down, and are then kept busy with sending their logs
    optional: true
    needs: { boards: 3 }
    boards: { first: 4 }
    steps:
      - send: log
      - set: { motion: lying }
      - wait: 12 s
      - send: read_log
      - record: 8 s
      - set: { motion: still }
    expect:
      alarm.longest_wait: { max: $forward_alarm_within }
