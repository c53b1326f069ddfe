name: Bomb-disposal suit qualification
description: EOD-1 to EOD-10, for posture, heat stress, cooling, alerts and the link to the observer
complete: true
parameters:
  # The shipped models know only virtual wearers. Name the ones that your firmware was built from.
  posture_model: ../../fixtures/models/posture.model.json
  heat_model: ../../fixtures/models/heat-stress.model.json
  agreement: 95 %
  accuracy: 95 %
  recall: 80 %
  spike_changes: 0
  risk_error: 5 %
  false_cooling: 0
  danger: 36.5 degC
  cooling_lead: 0 s
  alert_within: 3 s
  false_alerts: 0
  skin_error: 0.2 degC
  extrapolation_error: 0.1 degC
  lost: 0
  out_of_turn: 1 # the unit that was already on its way
  throughput: 80 /s
  latency: 100 ms
  shortest_period: 0.95 s
  longest_period: 1.05 s
  oscillator_limit: 100 ppm
  oscillator_warning: 50 ppm
  battery: 1100 mAh
  battery_life: 4 h
  cooled_battery_life: 4 h
  range: 36 dB # 63.5 m against 1 m, in free space
  link_silence: 3 s
  reply_within: 2 s
  detail_error: 0.3 degC # one sensor, where skin_error is for the mean of eight
  # Values that must raise an alert, and CO2 that need only start the fan.
  high_skin: 38.5 degC
  high_co2: 3 %
  high_pulse: 190 bpm
  low_pulse: 30 bpm
  rising_co2: 1.5 %
  # Lengths of time.
  each_posture: 1 min
  knocking: 2 min
  each_activity: 6 min
  each_cooling: 4 min
  warming: 10 min
  bad_sensor: 2 min
  outage: 5 min
  short_outage: 1 min
  catch_up: 30 s
  full_load: 1 min
  oscillator_time: 10 min # the most that it may take to decide
  drain: 5 min
  each_level: 20 s
startup: 5 s

tests:
  - name: Eight postures
    id: EOD-1
    optional: true
    sweep:
      posture: [sitting, kneeling, crawling, lying-side, lying-front, lying-back, walking, standing]
    steps:
      - send: { command: stream, mode: posture }
      - wait: 2 s
      - record: $each_posture
      - send: { command: stream, mode: none }
    with: &posture { posture: { model: $posture_model } }
    expect:
      posture.agreement: { min: $agreement }
      posture.accuracy: { min: $accuracy }
      posture.recall: { min: $recall }

  - name: Spikes
    id: EOD-2
    optional: true
    steps:
      - set: { posture: standing, knocks: "on" }
      - send: { command: stream, mode: posture }
      - wait: 2 s
      - record: $knocking
      - send: { command: stream, mode: none }
      - set: { knocks: "off" }
    with: *posture
    expect:
      posture.agreement: { min: $agreement }
      posture.spike_changes: { max: $spike_changes }

  - name: Heat-stress prediction
    id: EOD-3
    optional: true
    sweep:
      posture: [sitting, crawling, standing]
    steps:
      - set: { skin: 35.5 degC to 37 degC in 1 min and back }
      - record: $each_activity
      - set: { skin: 34 degC }
    with: { heat: { model: $heat_model } }
    expect:
      heat.agreement: { min: $agreement }
      heat.risk_error: { max: $risk_error }

  # The CO2 keeps the helmet's fan running, and the warm skin starts and stops the jacket's.
  - name: Prediction under each cooling
    id: EOD-3
    optional: true
    sweep:
      co2: [$rising_co2, 0.1 %]
    steps:
      - set: { skin: 35.5 degC to 37 degC in 1 min and back }
      - record: { for: $each_cooling, read: [jacket_fan, helmet_fan], every: 1 s }
      - set: { skin: 34 degC }
    with: { heat: { model: $heat_model, coolings: [none, chest, head] } }
    expect:
      heat.risk_error_by_cooling: { max: $risk_error }
      heat.false_cooling: { max: $false_cooling }

  - name: Cooling ahead of danger
    id: EOD-4
    optional: true
    steps:
      - set: { skin: 35 degC }
      - wait: 30 s
      - set: { skin: "35 degC to 37 degC in ${warming}" }
      - record: { for: $warming, read: [thermometer, jacket_fan], every: 1 s }
      - set: { skin: 34 degC }
    with: { suit_cooling: { threshold: $danger } }
    expect:
      heat.cooling_lead: { min: $cooling_lead }

  - name: Helmet fan
    id: EOD-4
    optional: true
    steps:
      - record: { for: 5 s, read: helmet_fan }
      - set: { co2: $rising_co2 }
      - record: { for: 10 s, read: helmet_fan }
      - set: { co2: 0.1 % }
    expect:
      suit.helmet_fan_delay: { max: $alert_within }

  - name: CO2 alert
    id: EOD-4
    optional: true
    steps:
      - wait: 5 s
      - record: &quiet { for: 5 s, read: haptic }
      - set: { co2: $high_co2 }
      - record: &alarmed { for: 10 s, read: haptic }
      - set: { co2: 0.1 % }
    expect: &alerts
      suit.alert_delay: { max: $alert_within }
      suit.haptic_delay: { max: $alert_within }
      suit.false_alerts: { max: $false_alerts }

  - name: High pulse alert
    id: EOD-4
    optional: true
    steps:
      - wait: 5 s
      - record: *quiet
      - set: { pulse: $high_pulse }
      - record: *alarmed
      - set: { pulse: 70 bpm }
    expect: *alerts

  - name: Low pulse alert
    id: EOD-4
    optional: true
    steps:
      - wait: 5 s
      - record: *quiet
      - set: { pulse: $low_pulse }
      - record: *alarmed
      - set: { pulse: 70 bpm }
    expect: *alerts

  - name: Skin alert
    id: EOD-4
    optional: true
    steps:
      - set: { skin: 37.5 degC }
      - wait: 10 s
      - record: *quiet
      - set: { skin: $high_skin }
      - record: *alarmed
      - set: { skin: 34 degC }
    expect: *alerts

  - name: One bad sensor of a pair
    id: EOD-5
    optional: true
    sweep:
      sensor: [dead, wild, sound]
    steps: &follow_skin
      - set: { skin: 34 degC to 35 degC in 1 min and back }
      - wait: 10 s
      - record: { for: $bad_sensor, read: thermometer, every: 1 s }
    expect:
      heat.skin_error: { max: $skin_error }

  - name: The other sensor of that pair
    id: EOD-5
    optional: true
    sweep:
      other_sensor: [dead, wild, sound]
    steps: *follow_skin
    expect:
      heat.skin_error: { max: $skin_error }

  # The ramp outlasts the test by minutes, so that an operator may be slow to switch the nodes off.
  - name: Silent acquisition nodes
    id: EOD-6
    optional: true
    steps:
      - set: { skin: 34 degC to 37 degC in 5 min }
      - wait: 10 s
      - record: 25 s
      - set: { acquisition: "off" }
      - record: 30 s
      - set: { acquisition: "on", skin: 34 degC }
    expect:
      heat.extrapolation_error: { max: $extrapolation_error }

  - name: Outage
    id: EOD-7
    optional: true
    steps:
      - record: 5 s
      - attenuation: max
      - record: $outage
      - attenuation: 0 dB
      - record: $catch_up
    expect:
      suit.lost: { max: $lost }

  # The skin moves, so that each buffered temperature is right only for its own moment.
  - name: Values kept over an outage
    id: EOD-7
    optional: true
    steps:
      - set: { skin: 34 degC to 35 degC in 1 min and back }
      - wait: 10 s
      - record: { for: 5 s, read: thermometer, every: 1 s }
      - attenuation: max
      - record: { for: $short_outage, read: thermometer, every: 1 s }
      - attenuation: 0 dB
      - record: { for: $catch_up, read: thermometer, every: 1 s }
      - set: { skin: 34 degC }
    expect:
      suit.lost: { max: $lost }
      heat.skin_error: { max: $skin_error }

  - name: Order after an outage
    id: EOD-8
    optional: true
    steps:
      - record: 5 s
      - attenuation: max
      - record: 15 s
      - set: { co2: $high_co2 }
      - record: 15 s
      - set: { co2: 0.1 % }
      - attenuation: 0 dB
      - record: $catch_up
    expect:
      suit.before_alert: { max: $out_of_turn }
      suit.old_before_new: { max: $out_of_turn }

  - name: Throughput
    id: EOD-9
    steps:
      - send: { command: stream, mode: filler }
      - wait: 3 s
      - record: $full_load
      - send: { command: stream, mode: none }
    expect:
      suit.throughput: { min: $throughput }
      suit.sample_period: { min: $shortest_period, max: $longest_period }

  - name: Oscillator
    id: EOD-9
    optional: true
    steps:
      - send: { command: stream, mode: filler }
      - wait: 2 s
      - record: { for: $oscillator_time, until: decided, at_least: 30 s }
      - send: { command: stream, mode: none }
    expect:
      clock.drift: { within: $oscillator_limit, warn: { within: $oscillator_warning } }

  - name: Latency
    id: EOD-9
    steps:
      - record: 2 s
      - send: ping
      - record: &pause 0.7 s
      - send: ping
      - record: *pause
      - send: ping
      - record: *pause
      - send: ping
      - record: *pause
      - send: ping
      - record: *pause
      - send: ping
      - record: *pause
      - send: ping
      - record: *pause
      - send: ping
      - record: 5 s
    expect:
      suit.latency: { max: $latency }

  - name: Battery
    id: EOD-9
    optional: true
    steps:
      - record: { for: $drain, read: current, every: 0.7 s }
    with: { suit_battery: { capacity: $battery } }
    expect:
      suit.battery_life: { min: $battery_life }

  - name: Battery with the fans on
    id: EOD-9
    optional: true
    steps:
      - set: { skin: 37.5 degC, co2: $rising_co2 }
      - wait: 10 s
      - record: { for: $drain, until: decided, at_least: 20 s, read: [jacket_fan, helmet_fan, current], every: 0.7 s }
      - set: { skin: 34 degC, co2: 0.1 % }
    with: { suit_battery: { capacity: $battery } }
    expect:
      suit.cooled_battery_life: { min: $cooled_battery_life }

  - name: Request for detail
    id: EOD-10
    steps:
      - send: detail
      - record: 4.3 s
      - send: detail
      - record: 4.3 s
      - send: detail
      - record: 10 s
    expect:
      suit.reply_time: { max: $reply_within }

  - name: Detailed data
    id: EOD-10
    optional: true
    sweep:
      skin: [35.5 degC, 34 degC]
    steps:
      - wait: 10 s
      - send: detail
      - record: { for: 10 s, read: thermometer, every: 1 s }
    expect:
      suit.detail_error: { max: $detail_error }

  # It comes last, because it leaves the suits with data to catch up on.
  - name: Range
    id: EOD-9
    optional: true
    search:
      attenuation: { from: 0 dB, to: 63 dB, step: 1 dB }
      while:
        suit.longest_silence: { max: $link_silence }
    steps:
      - wait: 2 s
      - record: $each_level
    expect:
      sensitivity.attenuation: { min: $range }
