name: virtual/textile-12
description: Twelve virtual textile nodes, four on each of three wearers
instruments:
  relays: { driver: lcus }
  # Each channel stands between one node and the base stations.
  attenuator:
    driver: minicircuits
    paths:
      - { channel: 1, boards: front1, cuts: base }
      - { channel: 2, boards: back1, cuts: base }
      - { channel: 3, boards: left1, cuts: base }
      - { channel: 4, boards: right1, cuts: base }
      - { channel: 5, boards: front2, cuts: base }
      - { channel: 6, boards: back2, cuts: base }
      - { channel: 7, boards: left2, cuts: base }
      - { channel: 8, boards: right2, cuts: base }
      - { channel: 9, boards: front3, cuts: base }
      - { channel: 10, boards: back3, cuts: base }
      - { channel: 11, boards: left3, cuts: base }
      - { channel: 12, boards: right3, cuts: base }
  # Each channel cuts one node off from every other radio.
  isolator:
    driver: minicircuits
    paths:
      - { channel: 1, boards: front1, cuts: all }
      - { channel: 2, boards: back1, cuts: all }
      - { channel: 3, boards: left1, cuts: all }
      - { channel: 4, boards: right1, cuts: all }
      - { channel: 5, boards: front2, cuts: all }
      - { channel: 6, boards: back2, cuts: all }
      - { channel: 7, boards: left2, cuts: all }
      - { channel: 8, boards: right2, cuts: all }
      - { channel: 9, boards: front3, cuts: all }
      - { channel: 10, boards: back3, cuts: all }
      - { channel: 11, boards: left3, cuts: all }
      - { channel: 12, boards: right3, cuts: all }
  turntable: { driver: rotctld }
  fixture: { driver: fixture, stimuli: { motion: still, fade: none }, meters: [beeper, current] }
receivers:
  base: { profile: textile }
  second: { profile: textile }
boards:
  front1: { id: 21, location: front, power: { instrument: relays, channel: 1 } }
  back1: { id: 22, location: back, power: { instrument: relays, channel: 2 } }
  left1: { id: 23, location: left, power: { instrument: relays, channel: 3 } }
  right1: { id: 24, location: right, power: { instrument: relays, channel: 4 } }
  front2: { id: 25, location: front, power: { instrument: relays, channel: 5 } }
  back2: { id: 26, location: back, power: { instrument: relays, channel: 6 } }
  left2: { id: 27, location: left, power: { instrument: relays, channel: 7 } }
  right2: { id: 28, location: right, power: { instrument: relays, channel: 8 } }
  front3: { id: 29, location: front, power: { instrument: relays, channel: 9 } }
  back3: { id: 30, location: back, power: { instrument: relays, channel: 10 } }
  left3: { id: 31, location: left, power: { instrument: relays, channel: 11 } }
  right3: { id: 32, location: right, power: { instrument: relays, channel: 12 } }
virtual:
  network: textile
  with: { channels: [11, 15] }
