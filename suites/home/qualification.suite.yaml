name: Home health network qualification
description: Every requirement of the activity and heart sensors, HOM-1 to HOM-9
complete: true
parameters:
  activity_location: waist
  heart_location: chest
  sync_limit: 10 ms
  age_limit: 2 s
  oscillator_limit: 100 ppm
  oscillator_marginal: 50 ppm
  status_loss_limit: 5 %
  sync_time: 1 h
  mark_time: 90 s
  stamp_time: 1 min
  aee_limit: 5 %
  aee_period_min: 14.85 s
  aee_period_max: 15.15 s
  aee_passed_limit: 50 %
  # No shake needs a stroke of more than 25 mm from peak to peak.
  x_shake: sine 2 Hz 0.2 g x
  y_shake: sine 2.5 Hz 0.3 g y
  z_shake: sine 3 Hz 0.45 g z
  diagonal_shake: sine 2 Hz 0.2 g xyz
  fast_shake: sine 37 Hz 1 g z
  shaker_time: 3 min
  settle_time: 90 s
  beat_limit: 5 ms
  beat_time: 2 min
  loss_limit: 1 %
  # Loss limits hold for runs of lost packets of this mean length or time, whichever is more.
  loss_burst: 3
  burst_time: 200 ms
  loss_time: 6 h
  aee_loss_time: 24 h
  crowd_loss_limit: 5 %
  outage: 5 min
  upload_time: 2 min
  outage_loss_limit: 0
  duplicate_limit: 0
  wrong_value_limit: 0
  buffered_stamp_limit: 10 ms
  value_outage: 3 min
  ram: 6144 B
  aee_outage: 200 min
  beat_outage: 6 min
  spill_upload_time: 2 min
  spread_outage: 6 min
  flash_reach: 90 %
  sitting_time: 3 min
  standing_time: 1 min
  walk_time: 2 min
  run_time: 3 min
  rise_limit: 5 %
  ecg_rate: 250 Hz
  ecg_time: 2 min
  ecg_missing_limit: 0
stagger: 0.1 s
startup: 5 s
tests:
  - name: Network time
    id: HOM-1
    steps:
      - record: $sync_time
    expect:
      sync.error: { max: $sync_limit }
      clock.drift: { within: $oscillator_limit, warn: { within: $oscillator_marginal } }
      link.per: { max: $status_loss_limit, burst: [$loss_burst, $burst_time], id: HOM-4 }

  - name: Event stamps
    id: HOM-1
    optional: true
    steps:
      - set: { pulse: 60 bpm }
      - record: $stamp_time
    with:
      events: { locations: { aee: $activity_location, beat: $heart_location } }
    expect:
      events.age: { within: $age_limit }

  - name: Event stamps against the gateway's marks
    id: HOM-1
    optional: true
    steps:
      # At this rate a beat arrives before the next is due.
      - set: { pulse: 37 bpm, marks: "on" }
      - wait: 5 s
      - record: $mark_time
      - set: { marks: "off" }
    expect:
      marks.error: { max: $sync_limit }

  - name: Energy expenditure
    id: HOM-2
    tags: activity
    optional: true
    boards: &activity { location: $activity_location }
    sweep:
      motion: [$x_shake, $y_shake, $z_shake, $diagonal_shake]
    steps:
      # Turning the board to another axis moves gravity, which its 0.01 Hz high-pass takes over a minute to forget.
      - wait: $settle_time
      - record: $shaker_time
      - set: { motion: still }
    expect:
      aee.error: { within: $aee_limit }
      aee.period: { min: $aee_period_min, max: $aee_period_max }

  - name: Vibration is filtered out
    id: HOM-2
    tags: activity
    optional: true
    boards: *activity
    steps:
      - set: { motion: $fast_shake }
      - wait: $settle_time
      - record: $shaker_time
      - set: { motion: still }
    expect:
      aee.passed: { max: $aee_passed_limit }

  - name: Beats
    id: HOM-3
    tags: heart
    optional: true
    boards: &heart { location: $heart_location }
    sweep:
      pulse: [30 bpm, 60 bpm, 120 bpm, 220 bpm]
    steps:
      - record: $beat_time
    expect:
      pulse.rr_error: { max: $beat_limit }
      pulse.stamp_error: { max: $beat_limit }

  - name: Beats at a changing rate
    id: HOM-3
    tags: heart
    optional: true
    boards: *heart
    steps:
      - set: { pulse: 60 bpm }
      - record: 15 s
      - set: { pulse: 90 bpm }
      - record: 15 s
      - set: { pulse: 60 bpm }
      - record: 15 s
      - set: { pulse: 120 bpm }
      - record: 15 s
    expect:
      rr.error: { max: $beat_limit }

  - name: Lost beats
    id: HOM-4
    tags: heart
    optional: true
    boards: *heart
    steps:
      - set: { pulse: 120 bpm }
      - record: { for: $loss_time, until: decided, at_least: 1 min }
    measure: heart
    expect:
      events.lost: { max: $loss_limit, burst: [$loss_burst, $burst_time] }
      pulse.rebuild_error: { max: $beat_limit }

  - name: Lost activity messages
    id: HOM-4
    tags: activity
    optional: true
    boards: *activity
    steps:
      # At four values a minute this takes hours, through which a heart sensor has nothing to prove.
      - power: { state: off, boards: others }
      - record: { for: $aee_loss_time, until: decided }
      - power: { state: on, boards: others }
      - wait: 5 s
    expect:
      events.lost: { max: $loss_limit, burst: [$loss_burst, $burst_time] }
      link.per: { max: $loss_limit, burst: [$loss_burst, $burst_time] }

  - name: Out of range
    id: HOM-5
    optional: true
    steps:
      - set: { pulse: 80 bpm }
      - wait: 5 s
      - record: 1 min
      - attenuation: max
      - record: $outage
      - attenuation: 0 dB
      - record: $upload_time
    expect: &delivered
      buffer.lost: { max: $outage_loss_limit }
      buffer.duplicates: { max: $duplicate_limit }
      buffer.stamp_error: { max: $buffered_stamp_limit }

  # The sources change once the link is cut, so that no value from before can pass for a buffered one.
  - name: Buffered values
    id: HOM-5
    optional: true
    steps:
      - set: { pulse: 80 bpm, motion: still }
      - wait: 20 s
      - attenuation: max
      - set: { pulse: 120 bpm, motion: $z_shake }
      - record: $value_outage
      - attenuation: 0 dB
      - record: 1 min
      - set: { motion: still }
    with: { buffer: &within { rr_within: $beat_limit, aee_within: $aee_limit } }
    expect:
      buffer.wrong: { max: $wrong_value_limit }

  - name: AEE spills to flash
    id: HOM-6
    tags: activity
    optional: true
    boards: *activity
    steps:
      # A heart sensor behind the same attenuator would go into the next test with hours of beats to upload.
      - power: { state: off, boards: others }
      - record: 1 min
      - attenuation: max
      - record: $aee_outage
      - attenuation: 0 dB
      - record: $spill_upload_time
      - power: { state: on, boards: others }
      - wait: 5 s
    with: { buffer: { beyond: $ram } }
    expect: *delivered

  - name: Beats spill to flash
    id: HOM-6
    tags: heart
    optional: true
    boards: *heart
    steps:
      - set: { pulse: 220 bpm }
      - wait: 5 s
      - record: 1 min
      - attenuation: max
      - record: $beat_outage
      - attenuation: 0 dB
      - record: $spill_upload_time
    with: { buffer: { beyond: $ram, rr_within: $beat_limit } }
    expect:
      buffer.lost: { max: $outage_loss_limit }
      buffer.duplicates: { max: $duplicate_limit }
      buffer.stamp_error: { max: $buffered_stamp_limit }
      buffer.wrong: { max: $wrong_value_limit }

  - name: Whole flash
    id: HOM-6
    description: A short outage whose events are spread from one end of the flash to the other
    optional: true
    steps:
      - send: { command: storage, use: whole-flash }
      - set: { pulse: 80 bpm, motion: still }
      - wait: 20 s
      - attenuation: max
      - set: { pulse: 120 bpm, motion: $z_shake }
      - record: $spread_outage
      - attenuation: 0 dB
      - record: $upload_time
      - set: { motion: still }
      - send: { command: storage, use: ram-first }
    with: { buffer: *within }
    expect:
      buffer.lost: { max: $outage_loss_limit }
      buffer.wrong: { max: $wrong_value_limit }
      buffer.reach: { min: $flash_reach }

  - name: Thirteen nodes
    id: HOM-7
    optional: true
    needs: { boards: 13 }
    steps:
      - record: { for: $loss_time, until: decided }
    expect:
      link.per: { max: $loss_limit, burst: [$loss_burst, $burst_time] }

  - name: Events of thirteen nodes
    id: HOM-7
    optional: true
    needs: { boards: 13 }
    steps:
      - set: { pulse: 60 bpm }
      - wait: 5 s
      - record: { for: $loss_time, until: decided, at_least: 1 min }
    expect:
      events.lost: { max: $crowd_loss_limit, burst: [$loss_burst, $burst_time] }

  - name: Effort
    id: HOM-8
    optional: true
    steps:
      - set: { motion: sitting, pulse: 70 bpm }
      - record: { for: $sitting_time, label: sitting }
      - set: { motion: standing, pulse: 80 bpm }
      - record: { for: $standing_time, label: standing }
      - set: { motion: slow-walk, pulse: 95 bpm }
      - record: { for: $walk_time, label: slow-walk }
      - set: { motion: fast-walk, pulse: 115 bpm }
      - record: { for: $walk_time, label: fast-walk }
      - set: { motion: slow-run, pulse: 150 bpm }
      - record: { for: $run_time, label: slow-run }
      - set: { motion: sitting, pulse: 85 bpm }
      - record: { for: $sitting_time, label: sitting }
    expect:
      effort.rise: { min: $rise_limit }

  - name: Raw ECG
    id: HOM-9
    tags: heart
    optional: true
    boards: *heart
    steps:
      - set: { pulse: 75 bpm }
      - send: { command: mode, mode: ecg }
      - wait: 5 s
      - record: $ecg_time
      - send: { command: mode, mode: beats }
    with: { ecg: { rate: $ecg_rate } }
    expect:
      ecg.missing: { max: $ecg_missing_limit }
      ecg.peak_error: { max: $beat_limit }
