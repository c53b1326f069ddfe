name: virtual/eod
description: Two virtual bomb-disposal suits on heated manikins, with relays and an attenuator
instruments:
  relays: { driver: lcus }
  attenuator: { driver: minicircuits }
  manikin:
    driver: fixture
    stimuli:
      posture: standing
      knocks: "off"
      skin: 34 degC
      co2: 0.1 %
      pulse: 70 bpm
      sensor: sound
      other_sensor: sound
      acquisition: "on"
    meters: [thermometer, jacket_fan, helmet_fan, haptic, current]
receivers:
  observer: { profile: eod, latency: 30 ms }
boards:
  alpha: { id: 1, power: { instrument: relays, channel: 1 } }
  bravo: { id: 2, power: { instrument: relays, channel: 2 } }
virtual:
  network: eod
