name: Home health network qualification
description: Every requirement of the activity and heart sensors, HOM-1 to HOM-9
complete: true
parameters:
  activity_location: waist
  heart_location: chest
  sync_limit: 10 ms
  age_limit: 2 s
  sync_time: 1 h
  stamp_time: 1 min
  aee_limit: 5 %
  aee_period_min: 14.85 s
  aee_period_max: 15.15 s
  shaker_time: 3 min
  settle_time: 90 s
  beat_limit: 5 ms
  beat_time: 2 min
  loss_limit: 1 %
  loss_burst: 3
  loss_time: 6 h
  outage: 5 min
  upload_time: 2 min
  outage_loss_limit: 0
  duplicate_limit: 0
  buffered_stamp_limit: 10 ms
  ram: 6144 B
  aee_outage: 200 min
  beat_outage: 6 min
  spill_upload_time: 2 min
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

  - name: Energy expenditure
    id: HOM-2
    tags: activity
    optional: true
    boards: &activity { location: $activity_location }
    sweep:
      motion: [sine 1 Hz 0.2 g x, sine 2 Hz 0.5 g y, sine 2 Hz 1 g z]
    steps:
      # Turning the board to another axis moves gravity, which its 0.01 Hz high-pass takes over a minute to forget.
      - wait: $settle_time
      - record: $shaker_time
      - set: { motion: still }
    expect:
      aee.error: { within: $aee_limit }
      aee.period: { min: $aee_period_min, max: $aee_period_max }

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
      events.lost: { max: $loss_limit, burst: $loss_burst }
      pulse.rebuild_error: { max: $beat_limit }

  # At four values a minute, proving 1 % would take hours. The status messages share their radio and their slot.
  - name: Lost activity messages
    id: HOM-4
    tags: activity
    optional: true
    boards: *activity
    steps:
      - record: { for: $loss_time, until: decided }
    measure: events
    expect:
      link.per: { max: $loss_limit, burst: $loss_burst }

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
    with: &spill { buffer: { beyond: $ram } }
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
    with: *spill
    expect: *delivered

  - name: Thirteen nodes
    id: HOM-7
    optional: true
    needs: { boards: 13 }
    steps:
      - record: { for: $loss_time, until: decided }
    expect:
      link.per: { max: $loss_limit, burst: $loss_burst }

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
