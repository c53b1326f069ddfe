# A real bench for the home health network. Copy it, and change the ids and instruments to yours.
# It has been validated, and has never met hardware.
name: home
description: An activity sensor and a heart sensor in a shielded box, with their gateway on USB
instruments:
  relays: { driver: lcus, port: "${RELAY_PORT}" }
  # It stands between the box and the gateway's antenna. At its maximum no beacon may get through: that is the outage.
  attenuator: { driver: minicircuits, port: "${ATTENUATOR_PORT}" }
  # A shaker and an ECG simulator. With "driver: manual" and no port, a person sets them when prompted.
  # "marks" connects the simulator's trigger and the activity sensor's test pin to the gateway's inputs, for HOM-1.
  sources: { driver: fixture, port: "${FIXTURE_PORT}", stimuli: { motion: still, pulse: "off", marks: "off" } }
receivers:
  # Behind a serial forwarder: { profile: home-tcp, port: "tcp://HOST:9002" }
  gateway: { profile: home, port: "${GATEWAY_PORT}", baud: 115200 }
# The id is the node's TinyOS address. The suites tell the two kinds of sensor apart by location.
boards:
  activity: { id: 1, location: waist, power: { instrument: relays, channel: 1 } }
  heart: { id: 2, location: chest, power: { instrument: relays, channel: 2 } }
