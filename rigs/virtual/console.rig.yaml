name: virtual/console
description: One virtual board whose receiver prints text, with a relay, an attenuator and a turntable
instruments:
  relays: { driver: lcus }
  attenuator: { driver: minicircuits }
  turntable: { driver: rotctld }
receivers:
  base: { profile: console }
boards:
  dut: { id: 7, power: { instrument: relays, channel: 1 } }
virtual:
  network: console
  boards:
    dut: { drift: 18 ppm }
