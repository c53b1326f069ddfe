# A person in the suit, with no manikin: the bench prompts for each activity, and waits for the answer.
# It has not met hardware: copy it, and set the port in the environment.
#
#   bsnbench run eod/mission --rig eod-worn.rig.yaml
#
# Switch the suit on first. The bench does not watch over the wearer: a trial in the heat needs medical supervision.
name: eod-worn
description: One bomb-disposal suit on a person, who is prompted
instruments:
  wearer: { driver: manual, provides: stimulus, stimuli: { posture: standing } }

receivers:
  observer:
    port: "${OBSERVER_PORT}"
    baud: 115200
    profile: eod # for other firmware, copy the profile and change it
    latency: 30 ms

boards:
  suit: { id: 1 }
