name: virtual/home-13
description: Thirteen virtual home sensors on one gateway
instruments:
  relays: { driver: lcus }
  more_relays: { driver: lcus }
  attenuator: { driver: minicircuits }
  sources: { driver: fixture, stimuli: { motion: still, pulse: "off", marks: "off" } }
receivers:
  gateway: { profile: home }
boards:
  activity1: { id: 1, location: waist, power: { instrument: relays, channel: 1 } }
  activity2: { id: 2, location: waist, power: { instrument: relays, channel: 2 } }
  activity3: { id: 3, location: waist, power: { instrument: relays, channel: 3 } }
  activity4: { id: 4, location: waist, power: { instrument: relays, channel: 4 } }
  activity5: { id: 5, location: waist, power: { instrument: relays, channel: 5 } }
  activity6: { id: 6, location: waist, power: { instrument: relays, channel: 6 } }
  heart1: { id: 7, location: chest, power: { instrument: more_relays, channel: 1 } }
  heart2: { id: 8, location: chest, power: { instrument: more_relays, channel: 2 } }
  heart3: { id: 9, location: chest, power: { instrument: more_relays, channel: 3 } }
  heart4: { id: 10, location: chest, power: { instrument: more_relays, channel: 4 } }
  heart5: { id: 11, location: chest, power: { instrument: more_relays, channel: 5 } }
  heart6: { id: 12, location: chest, power: { instrument: more_relays, channel: 6 } }
  heart7: { id: 13, location: chest, power: { instrument: more_relays, channel: 7 } }
virtual:
  network: home
