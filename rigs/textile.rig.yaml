# A bench for four textile nodes. It has not met hardware: copy it, and set the ports in the environment.
# Only the relays and one base station are needed. Leave out what you lack, and the tests that need it are skipped.
name: textile
description: A real bench for four textile nodes
instruments:
  relays: { driver: lcus, port: "${RELAY_PORT}" }

  # Each node is in a shielded box. One cable goes to the base stations through this attenuator...
  attenuator:
    driver: minicircuits
    port: "${ATTENUATOR_PORT}" # tcp://host:23
    paths:
      - { channel: 1, boards: front, cuts: base }
      - { channel: 2, boards: back, cuts: base }
      - { channel: 3, boards: left, cuts: base }
      - { channel: 4, boards: right, cuts: base }

  # ...and this one, at the box, cuts it off from the other nodes too. Only TEX-4 needs it.
  isolator:
    driver: minicircuits
    port: "${ISOLATOR_PORT}"
    paths:
      - { channel: 1, boards: front, cuts: all }
      - { channel: 2, boards: back, cuts: all }
      - { channel: 3, boards: left, cuts: all }
      - { channel: 4, boards: right, cuts: all }

  # Tilts all the nodes together, from upright at 0 deg.
  turntable: { driver: rotctld, port: "${ROTATOR_PORT}" } # tcp://host:4533

  # Your own fixture: docs/networks/textile.md says what each motion means. `beeper` reads 1 while a node's beeper pin
  # is active, and `current` is in amperes at 3.3 V. A `manual` instrument can give `motion`, with a person.
  # `fade` takes one feed of every node's antenna out, for TEX-15: with an RF switch, or by turning a linear antenna.
  fixture:
    driver: fixture
    port: "${FIXTURE_PORT}"
    stimuli: { motion: still, fade: none }
    meters: [beeper, current]

receivers:
  # For other firmware, copy the profile and change it.
  base: { port: "${BASE_PORT}", baud: 115200, profile: textile }
  # On another channel, for TEX-16. The suite's first_channel and second_channel say which.
  second: { port: "${SECOND_BASE_PORT}", baud: 115200, profile: textile }

# `id` is the hard ID. TEX-11 pairs the nodes by `location`; add `reference: true` to a known-good one.
boards:
  front: { id: 1, location: front, power: { instrument: relays, channel: 1 } }
  back: { id: 2, location: back, power: { instrument: relays, channel: 2 } }
  left: { id: 3, location: left, power: { instrument: relays, channel: 3 } }
  right: { id: 4, location: right, power: { instrument: relays, channel: 4 } }
