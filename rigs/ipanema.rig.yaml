# A bench for an IPANEMA network. It has not met hardware: copy it, and set the ports in the environment.
# Only the master and the relays are needed. Leave out any other instrument, and the tests that need it are skipped.
# A qualification then passes only if this file waives their requirements, as in `waive: { IPA-14: no ammeter }`.
name: ipanema
description: A real bench for three IPANEMA inertial nodes and an insole
instruments:
  relays: { driver: lcus, port: "${RELAY_PORT}" }

  # In the cable between the master and the nodes' shielded box. At its maximum it must cut the link.
  attenuator:
    driver: minicircuits
    port: "${ATTENUATOR_PORT}" # tcp://host:23
    paths: { loss: 0 dB } # what the cables and connectors lose; it counts towards sensitivity.attenuation

  # At 0 deg the nodes' antennas are aligned with the master's.
  turntable: { driver: rotctld, port: "${TURNTABLE_PORT}" } # tcp://host:4533

  # Your own fixture: docs/networks/ipanema.md says what each stimulus and meter means. A `manual` instrument can give
  # any stimulus instead, by prompting a person. The force plate is read 50 times a second, so it cannot be manual.
  fixture:
    driver: fixture
    port: "${FIXTURE_PORT}"
    stimuli: # each with the value that is safe to leave it at
      motion: still
      worn: off
      interferer: off
      distance: 1 m
      axis: z
      centrifuge: off
      spin: off
      pressure: off
    meters: [current, force_plate]

receivers:
  master:
    port: "${MASTER_PORT}"
    baud: 921600
    profile: ipanema # for other firmware, copy the profile and change it

# The inertial nodes come first. The one at the thigh tells when the wearer walks.
boards:
  wrist: { id: 1, location: wrist, power: { instrument: relays, channel: 1 } }
  chest: { id: 2, location: chest, power: { instrument: relays, channel: 2 } }
  thigh: { id: 3, location: thigh, power: { instrument: relays, channel: 3 } }
  insole: { id: 4, location: insole, power: { instrument: relays, channel: 4 } }
