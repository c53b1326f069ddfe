# A bench for one bomb-disposal suit. It has not met hardware: copy it, and set the ports in the environment.
name: eod
description: A real bench for one bomb-disposal suit on a heated manikin
instruments:
  relays: { driver: lcus, port: "${RELAY_PORT}" }

  # In the cable between the suit's shielded enclosure and the receiver. At its maximum it must cut the link.
  attenuator:
    driver: minicircuits
    port: "${ATTENUATOR_PORT}" # tcp://host:23
    paths: { loss: 0 dB } # what the cables lose beyond a link of 1 m; it counts towards the range

  # Your own fixture: docs/networks/eod.md says what each stimulus and meter means. Leave out what you lack, and the
  # tests that need it are skipped. A qualification then passes only if this file waives their requirements, as in
  # `waive: { EOD-2: no knocker }`. A `manual` instrument can give `posture`, with a person in the suit.
  manikin:
    driver: fixture
    port: "${FIXTURE_PORT}"
    stimuli: # each with the value that is safe to leave it at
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
  observer:
    port: "${OBSERVER_PORT}"
    baud: 115200
    profile: eod # for other firmware, copy the profile and change it
    latency: 30 ms # the most that the receiver and USB add to a round trip; the suit is not blamed for it
    # The suit's crystal is timed against this computer's. Declare that clock's error: see docs/guides/crystal.md.
    # clock: { offset: 0 ppm, accuracy: 20 ppm }

boards:
  suit: { id: 1, power: { instrument: relays, channel: 1 } }
