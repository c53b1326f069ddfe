name: virtual/home-tcp
description: The two virtual home sensors, with their gateway behind a serial forwarder on TCP
instruments:
  relays: { driver: lcus }
  attenuator: { driver: minicircuits }
  sources: { driver: fixture, stimuli: { motion: still, pulse: "off", marks: "off" } }
receivers:
  gateway: { profile: home-tcp }
boards:
  activity: { id: 1, location: waist, power: { instrument: relays, channel: 1 } }
  heart: { id: 2, location: chest, power: { instrument: relays, channel: 2 } }
waive:
  HOM-7: this rig has fewer than 13 nodes, and virtual/home-13 tests that many
virtual:
  network: home
  with: { gateway: tcp }
