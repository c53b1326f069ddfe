name: IPANEMA qualification
description: Requirements IPA-1 to IPA-15 of an IPANEMA v3 network, with the paper's hour for the clocks
complete: true
parameters:
  # The rig lists its inertial nodes first.
  inertial_nodes: 3
  insole: insole
  register_within: 1 s
  reconnect_within: 3 s
  outage: 12 s
  soak: 1 h
  # The paper rejects only beyond 1 ms/s.
  oscillator_limit: 100 ppm
  oscillator_warning: 50 ppm
  residual_limit: 1 ms
  sync_drift_limit: 1 us/s
  sync_error_limit: 1 ms
  beacon_time: 5 min
  beacon_period_min: 0.99 s
  beacon_period_max: 1.01 s
  beacons_missed_limit: 5 %
  beacon_gap: 4
  # 9.7 s short of 2^32 ticks of 10 us.
  clock_preset: 42940 s
  slot_time: 1 min
  frame: 100 ms
  first_slot: 20 ms
  slot: 4 ms
  tx_power: 10 dBm
  per_time: 30 min
  per_limit: 2.2 %
  # Loss limits hold for runs of lost packets of this mean length or time, whichever is more.
  loss_burst: 3
  burst_time: 200 ms
  weak_level: -78 dBm
  weak_per_limit: 1 %
  search_to: 60 dB
  level_time: 3 min
  # The level due at 1 m, unless the rig has a known-good board to compare with.
  level_at_1m: -51 dBm
  level_shortfall: 6 dB
  angle_step: 15 deg
  angle_time: 3 s
  rssi_min: -75 dBm
  rssi_max: -45 dBm
  null_limit: 12 dB
  tracking_limit: 3 dB
  near: 42 cm
  far: 168 cm
  best_angle: 0 deg
  tissue: 15 dB
  worn_time: 5 min
  # The mean over the locations, and the most at any one of them.
  worn_per_limit: 10 %
  location_per_limit: 20 %
  interferer: -75 dBm
  activity_time: 1 min
  activity_threshold: 0.1 g
  activity_opening: 5 s
  activity_error_limit: 2 s
  speed_time: 2 min
  gait_rule: gated
  strides_found: 99 %
  stride_time_limit: 10 ms
  stance_limit: 3 %
  weakest_sensor: 10 %
  noise_time: 30 s
  accel_noise_limit: 3 mg
  gyro_noise_limit: 0.028 deg/s/rtHz
  barometer_noise_limit: 2.6 Pa
  accel_range: 3.9 g
  gyro_range: 1950 deg/s
  pressure_low: 305 hPa
  pressure_high: 1095 hPa
  range_limit: 3 %
  barometer_limit: 5 hPa
  current_time: 1 min
  # 230 mAh over 12 h.
  current_limit: 19.16 mA
  card_time: 30 s
startup: 3 s
tests:
  - name: Registration
    id: IPA-1
    steps:
      - send: hold
      - power: on
      - record: { for: 3 s, label: quiet }
      - send: start
      - record: 3 s
    expect:
      enumeration.time: { max: $register_within }
      enumeration.duplicates: { equals: 0 }
      quiet.packets: { equals: 0 }

  # It never stops early, because a short recording cannot see slow thermal wander.
  - name: Clocks
    id: IPA-2
    steps:
      - record: $soak
    measure: [stability, beacon]
    expect:
      clock.drift: { within: $oscillator_limit, warn: { within: $oscillator_warning } }
      clock.residual: { max: $residual_limit }
      sync.drift: { within: $sync_drift_limit, id: IPA-3 }
      sync.error: { max: $sync_error_limit, id: IPA-3 }

  - name: Beacons
    id: IPA-4
    steps:
      - record: $beacon_time
      - record: { for: $per_time, until: decided }
    expect:
      beacon.period: { min: $beacon_period_min, max: $beacon_period_max }
      beacon.missed: { max: $beacons_missed_limit, burst: [$loss_burst, $burst_time] }

  - name: Holdover
    id: IPA-4
    optional: true
    steps:
      - send: { command: skip_beacons, count: $beacon_gap }
      - record: 10 s
    expect:
      beacon.holdover: { max: $sync_error_limit }

  - name: Clock wrap
    id: IPA-5
    optional: true
    steps:
      - send: { command: preset_clock, time: $clock_preset }
      - wait: 5 s
      - record: 15 s
    expect:
      wrap.error: { max: $sync_error_limit }

  - name: Slots
    id: IPA-6
    steps:
      - record: $slot_time
    with:
      tdma: { frame: $frame, first: $first_slot, slot: $slot }
    expect:
      tdma.outside: { equals: 0 }

  - name: Packet error rate
    id: IPA-7
    steps:
      - record: { for: $per_time, until: decided, at_least: 30 s }
    expect:
      link.per: { max: $per_limit, burst: [$loss_burst, $burst_time] }

  # Lost packets show the way up, and missed beacons the way down.
  - name: Sensitivity
    id: IPA-7
    optional: true
    search:
      attenuation: { from: 0 dB, to: $search_to, step: 1 dB }
      while:
        link.per: { max: $weak_per_limit }
        beacon.missed: { max: $beacons_missed_limit }
    steps:
      # Time for a node that the last level cut off to come back.
      - wait: 4 s
      - record: { for: $level_time, until: decided }
    expect:
      sensitivity.level: { max: $weak_level }

  - name: Antenna pattern
    id: IPA-8
    optional: true
    sweep:
      angle: &turn { from: 0 deg, to: 359 deg, step: $angle_step }
    steps:
      - record: $angle_time
    expect: &pattern
      pattern.lowest: { min: $rssi_min }
      pattern.highest: { max: $rssi_max }
      pattern.null_depth: { max: $null_limit }

  - name: Antenna pattern at two distances
    id: IPA-8
    optional: true
    sweep:
      distance: [$near, $far]
      angle: *turn
    steps:
      - record: $angle_time
    expect: *pattern

  # It follows the sweeps, because it also puts the distance and the angle back.
  - name: Transmit level
    id: IPA-7
    optional: true
    steps:
      - set: { distance: 1 m }
      - angle: $best_angle
      - wait: 3 s
      - record: 10 s
    with:
      transmit: { level: $level_at_1m }
    expect:
      transmit.shortfall: { max: $level_shortfall }

  - name: Link through tissue
    id: IPA-8
    optional: true
    steps:
      - angle: $best_angle
      - attenuation: $tissue
      - wait: 3 s
      - record: { for: $per_time, until: decided }
      - attenuation: 0 dB
    expect:
      link.per: { max: $per_limit, burst: [$loss_burst, $burst_time] }

  - name: RSSI against transmit power
    id: IPA-8
    optional: true
    steps:
      - send: { command: tx_power, level: 0 dBm }
      - wait: 3 s
      - record: 5 s
      - send: { command: tx_power, level: $tx_power }
      - wait: 3 s
      - record: 5 s
    expect:
      tracking.error: { within: $tracking_limit }

  - name: RSSI against attenuation
    id: IPA-8
    optional: true
    sweep:
      attenuation: [20 dB, 10 dB, 0 dB]
    steps:
      - wait: 3 s
      - record: 5 s
    expect:
      tracking.error: { within: $tracking_limit }

  - name: RSSI against distance
    id: IPA-8
    optional: true
    steps:
      - set: { distance: $near }
      - record: 5 s
      - set: { distance: $far }
      - record: 5 s
      - set: { distance: 1 m }
    expect:
      tracking.error: { within: $tracking_limit }

  - name: Worn
    id: IPA-9
    optional: true
    steps:
      - set: { worn: on, motion: standing }
      - record: $worn_time
      - set: { motion: walking }
      - record: $worn_time
      - set: { worn: off, motion: still }
      - wait: 3 s
    expect:
      worn.capped_mean_per: { max: $worn_per_limit }
      link.per: { max: $location_per_limit, burst: [$loss_burst, $burst_time] }

  # The interferer must be louder than the nodes' threshold, and quiet enough for the master to hear them over it.
  - name: Listen before talk
    id: IPA-10
    optional: true
    steps:
      - record: 2 s
      - set: { interferer: $interferer }
      - wait: 0.5 s
      - record: { for: 4 s, label: quiet }
      - set: { interferer: off }
      - wait: $reconnect_within
      - record: 4 s
    expect:
      quiet.packets: { equals: 0 }
      quiet.packets_after: { min: 1 }

  - name: Activity
    id: IPA-11
    optional: true
    boards: { first: $inertial_nodes }
    steps:
      - set: { motion: standing }
      - record: { for: $activity_time, label: standing }
      - set: { motion: walking }
      - record: { for: $activity_time, label: walking }
      - set: { motion: still }
    with:
      activity: { threshold: $activity_threshold, opening: $activity_opening }
    expect:
      activity.missed: { max: $activity_error_limit }
      activity.spurious: { max: $activity_error_limit }

  - name: Gait
    id: IPA-12
    optional: true
    boards: $insole
    sweep:
      motion:
        - treadmill 1 km/h
        - treadmill 1.5 km/h
        - treadmill 2 km/h
        - treadmill 2.5 km/h
        - treadmill 3 km/h
        - treadmill 3.5 km/h
        - treadmill 4 km/h
    steps:
      - wait: 2 s
      - record: { for: $speed_time, read: force_plate, every: 20 ms }
    with:
      gait: { rule: $gait_rule }
    expect:
      gait.found: { min: $strides_found }
      gait.stride_time_error: { max: $stride_time_limit }
      gait.stance_error: { max: $stance_limit }
      gait.weakest_sensor: { min: $weakest_sensor }

  - name: Sensor noise
    id: IPA-13
    optional: true
    boards: { first: $inertial_nodes }
    steps:
      - set: { motion: still, boards: all }
      - wait: 2 s
      - record: $noise_time
    expect:
      noise.accel: { max: $accel_noise_limit }
      noise.gyro: { max: $gyro_noise_limit }
      noise.barometer: { max: $barometer_noise_limit }

  - name: Accelerometer range
    id: IPA-13
    optional: true
    boards: { first: $inertial_nodes }
    sweep:
      centrifuge: ["-${accel_range}", $accel_range]
    steps:
      - wait: 1 s
      - record: 2 s
      - set: { centrifuge: off }
    expect:
      range.accel: { within: $range_limit }

  - name: Gyroscope range
    id: IPA-13
    optional: true
    boards: { first: $inertial_nodes }
    sweep:
      spin: ["-${gyro_range}", $gyro_range]
    steps:
      - wait: 1 s
      - record: 2 s
      - set: { spin: off }
    expect:
      range.gyro: { within: $range_limit }

  - name: Accelerometer range along x and y
    id: IPA-13
    optional: true
    boards: { first: $inertial_nodes }
    sweep:
      axis: [x, y]
      centrifuge: ["-${accel_range}", $accel_range]
    steps:
      - wait: 1 s
      - record: 2 s
      - set: { centrifuge: off }
    expect:
      range.accel: { within: $range_limit }

  - name: Gyroscope range about x and y
    id: IPA-13
    optional: true
    boards: { first: $inertial_nodes }
    sweep:
      axis: [x, y]
      spin: ["-${gyro_range}", $gyro_range]
    steps:
      - wait: 1 s
      - record: 2 s
      - set: { spin: off }
    expect:
      range.gyro: { within: $range_limit }

  - name: Barometer range
    id: IPA-13
    optional: true
    boards: { first: $inertial_nodes }
    sweep:
      pressure: [$pressure_low, $pressure_high]
    steps:
      - wait: 1 s
      - record: 2 s
      - set: { pressure: off }
    expect:
      range.barometer: { within: $range_limit }
      range.barometer_error: { within: $barometer_limit }

  # Readings a little off the beacon's period see every part of it.
  - name: Supply current
    id: IPA-14
    optional: true
    steps:
      - record: { for: $current_time, read: current, every: 230 ms }
    expect:
      current.mean: { max: $current_limit }

  - name: Memory card
    id: IPA-15
    optional: true
    steps: &log
      - send: open_log
      - wait: 1 s
      - record: $card_time
      - send: read_log
      - record: 5 s
    expect:
      card.differences: { equals: 0 }

  - name: Readings on the memory card
    id: IPA-15
    optional: true
    steps: *log
    expect:
      card.wrong_readings: { equals: 0 }

  # Last, because a node that fails it stays off the network.
  - name: Reconnection
    id: IPA-1
    optional: true
    steps:
      - attenuation: max
      - wait: $outage
      - attenuation: 0 dB
      - record: 6 s
    expect:
      reconnect.time: { max: $reconnect_within }
