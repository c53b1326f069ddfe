# The paper's worn trials, with no instrument but a person: the bench prompts for each step, and waits for the answer.
# It has not met hardware: copy it, and set the port in the environment.
#
#   bsnbench run ipanema/qualification --rig ipanema-worn.rig.yaml --only IPA-9 --only IPA-11
#
# Switch the nodes on first. Answer "set motion to walking" once the wearer walks, who then keeps walking, with arms
# swinging, until the next prompt.
name: ipanema-worn
description: Three IPANEMA inertial nodes and an insole on a person, who is prompted
instruments:
  wearer: { driver: manual, provides: stimulus, stimuli: { worn: off, motion: still } }

  # IPA-12 also needs a treadmill's force plate, read 50 times a second:
  # treadmill: { driver: fixture, port: /dev/ttyUSB1, meters: force_plate }

receivers:
  master:
    port: "${MASTER_PORT}" # the paper wears the master on the other wrist
    baud: 921600
    profile: ipanema

boards:
  wrist: { id: 1, location: wrist }
  chest: { id: 2, location: chest }
  thigh: { id: 3, location: thigh }
  insole: { id: 4, location: insole }
