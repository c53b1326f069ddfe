name: Bomb-disposal suit inspection
description: A few minutes for each incoming suit, on its link, oscillator, sensors, posture and alerts
parameters:
  # The shipped model knows only virtual wearers. Name the one that your firmware was built from.
  posture_model: ../../fixtures/models/posture.model.json
  agreement: 95 %
  recall: 80 %
  throughput: 80 /s
  shortest_period: 0.95 s
  longest_period: 1.05 s
  oscillator_limit: 100 ppm
  oscillator_warning: 50 ppm
  reply_within: 2 s
  skin_error: 0.2 degC
  high_co2: 3 %
  alert_within: 3 s
  battery: 1100 mAh
  battery_life: 4 h
  each_posture: 20 s
  longest: 3 min # the most that a recording may take to decide
  oscillator_time: 5 min # the same for the oscillator, which usually takes 1 to 3 min
startup: 5 s

tests:
  - name: Throughput
    id: EOD-9
    critical: true
    steps:
      - send: { command: stream, mode: filler }
      - wait: 2 s
      - record: { for: $longest, until: decided, at_least: 8 s }
      - send: { command: stream, mode: none }
    expect:
      suit.throughput: { min: $throughput }
      suit.sample_period: { min: $shortest_period, max: $longest_period }

  - name: Request for detail
    id: EOD-10
    critical: true
    steps:
      - send: detail
      - record: { for: 10 s, until: decided }
    expect:
      suit.reply_time: { max: $reply_within }

  - name: Oscillator
    id: EOD-9
    critical: true
    optional: true
    steps:
      - send: { command: stream, mode: filler }
      - wait: 2 s
      - record: { for: $oscillator_time, until: decided, at_least: 10 s, usually: 60 s }
      - send: { command: stream, mode: none }
    expect:
      clock.drift: { within: $oscillator_limit, warn: { within: $oscillator_warning } }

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
    with: { posture: { model: $posture_model } }
    expect:
      posture.agreement: { min: $agreement }
      posture.recall: { min: $recall }

  - name: Skin temperature
    id: EOD-5
    optional: true
    steps:
      - record: { for: 10 s, read: thermometer, every: 1 s }
    expect:
      heat.skin_error: { max: $skin_error }

  - name: Battery
    id: EOD-9
    optional: true
    steps:
      - record: { for: $longest, until: decided, at_least: 5 s, read: current }
    with: { suit_battery: { capacity: $battery } }
    expect:
      suit.battery_life: { min: $battery_life }

  - name: CO2 alert and helmet fan
    id: EOD-4
    optional: true
    steps:
      - record: { for: 2 s, read: [haptic, helmet_fan] }
      - set: { co2: $high_co2 }
      - record: { for: 10 s, until: decided, read: [haptic, helmet_fan] }
      - set: { co2: 0.1 % }
    expect:
      suit.alert_delay: { max: $alert_within }
      suit.haptic_delay: { max: $alert_within }
      suit.helmet_fan_delay: { max: $alert_within }
