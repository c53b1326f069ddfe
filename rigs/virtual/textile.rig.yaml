name: virtual/textile
description: Four virtual textile nodes, with all the equipment that their suites use
instruments:
  relays: { driver: lcus }
  # Each channel stands between one node and the base stations.
  attenuator:
    driver: minicircuits
    paths:
      - { channel: 1, boards: front, cuts: base }
      - { channel: 2, boards: back, cuts: base }
      - { channel: 3, boards: left, cuts: base }
      - { channel: 4, boards: right, cuts: base }
  # Each channel cuts one node off from every other radio.
  isolator:
    driver: minicircuits
    paths:
      - { channel: 1, boards: front, cuts: all }
      - { channel: 2, boards: back, cuts: all }
      - { channel: 3, boards: left, cuts: all }
      - { channel: 4, boards: right, cuts: all }
  turntable: { driver: rotctld }
  fixture: { driver: fixture, stimuli: { motion: still, fade: none }, meters: [beeper, current] }
receivers:
  base: { profile: textile }
  second: { profile: textile }
boards:
  front: { id: 21, location: front, power: { instrument: relays, channel: 1 } }
  back: { id: 22, location: back, power: { instrument: relays, channel: 2 } }
  left: { id: 23, location: left, power: { instrument: relays, channel: 3 } }
  right: { id: 24, location: right, power: { instrument: relays, channel: 4 } }
waive:
  TEX-2: four nodes cannot show enumeration above four, which virtual/textile-12 tests
virtual:
  network: textile
  with: { channels: [11, 15] }
