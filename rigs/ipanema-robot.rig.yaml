# The paper's antenna measurement: one node in the hand of a Mitsubishi Movemaster arm, so that no person stands in the
# field. It has not met hardware: copy it, and set the ports in the environment.
#
#   bsnbench run ipanema/qualification --rig ipanema-robot.rig.yaml --only IPA-8
#
# Reflections fill nulls in and make new ones. The paper worked outdoors for that reason.
name: ipanema-robot
description: A real bench that turns one IPANEMA node on a robot arm, at two distances from the master
instruments:
  relays: { driver: lcus, port: "${RELAY_PORT}" }

  # Home the arm, and jog its hand to the measuring point, before a run. The hand then stays at that point and only rolls.
  # Mount the node so that the roll turns it in the plane of its board, with its antenna aligned with the master's at
  # 0 deg. If it is aligned at another angle, such as the paper's 180 deg, set the suite's `best_angle` to that.
  arm:
    driver: movemaster
    port: "${ARM_PORT}" # 9600 baud, 7E2, RTS/CTS: match the drive unit's DIP switches
    speed: 3 # 0 to 9
    settle: 1 s # for the node to stop swinging
    # A full turn is taken inside this travel. Narrow it, by up to 30 deg in all, if the supply lead needs that.
    travel: { angle: { min: -180 deg, max: 180 deg } }

  # Between the master and its antenna. It stands in for the 15 dB that tissue takes.
  attenuator:
    driver: minicircuits
    port: "${ATTENUATOR_PORT}" # tcp://host:23
    # What the attenuator at 0 dB and its cables lose. Lower the suite's `rssi_min` and `rssi_max` by as much.
    paths: { loss: 0 dB }

  # The bench asks you to move the master's antenna to 42 cm, 168 cm and 1 m. Step out of the field before you answer.
  operator: { driver: manual, provides: stimulus, stimuli: { distance: 1 m } }

receivers:
  master:
    port: "${MASTER_PORT}"
    baud: 921600
    profile: ipanema # for other firmware, copy the profile and change it

boards:
  node: { id: 1, power: { instrument: relays, channel: 1 } }
