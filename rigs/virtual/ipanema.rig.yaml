name: virtual/ipanema
description: A virtual IPANEMA network of three inertial nodes and an insole, with every instrument that its suites use
instruments:
  relays: { driver: lcus }
  attenuator: { driver: minicircuits }
  turntable: { driver: rotctld }
  fixture:
    driver: fixture
    stimuli:
      { motion: still, worn: off, interferer: off, distance: 1 m, axis: z, centrifuge: off, spin: off, pressure: off }
    meters: [current, force_plate]
receivers:
  master: { profile: ipanema }
boards:
  wrist: { id: 1, location: wrist, power: { instrument: relays, channel: 1 } }
  chest: { id: 2, location: chest, power: { instrument: relays, channel: 2 } }
  thigh: { id: 3, location: thigh, power: { instrument: relays, channel: 3 } }
  insole: { id: 4, location: insole, power: { instrument: relays, channel: 4 } }
virtual:
  network: ipanema
  boards:
    # The mean of the paper's good boards. The other crystals are drawn from the seed.
    wrist: { drift: 18.63 ppm }
