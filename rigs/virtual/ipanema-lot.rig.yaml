name: virtual/ipanema-lot
description: A virtual lot of 20 bare IPANEMA mainboards, of which two have bad oscillators
instruments:
  relays: { driver: lcus }
  attenuator: { driver: minicircuits }
receivers:
  master: { profile: ipanema }
boards:
  b01: { id: 1, serial: "00401", power: { instrument: relays, channel: 1 } }
  b02: { id: 2, serial: "00402", power: { instrument: relays, channel: 2 } }
  b03: { id: 3, serial: "00403", power: { instrument: relays, channel: 3 } }
  b04: { id: 4, serial: "00404", power: { instrument: relays, channel: 4 } }
  b05: { id: 5, serial: "00405", power: { instrument: relays, channel: 5 } }
  b06: { id: 6, serial: "00406", power: { instrument: relays, channel: 6 } }
  b07: { id: 7, serial: "00407", power: { instrument: relays, channel: 7 } }
  b08: { id: 8, serial: "00408", power: { instrument: relays, channel: 8 } }
  b09: { id: 9, serial: "00409", power: { instrument: relays, channel: 9 } }
  b10: { id: 10, serial: "00410", power: { instrument: relays, channel: 10 } }
  b11: { id: 11, serial: "00411", power: { instrument: relays, channel: 11 } }
  b12: { id: 12, serial: "00412", power: { instrument: relays, channel: 12 } }
  b13: { id: 13, serial: "00413", power: { instrument: relays, channel: 13 } }
  b14: { id: 14, serial: "00414", power: { instrument: relays, channel: 14 } }
  b15: { id: 15, serial: "00415", power: { instrument: relays, channel: 15 } }
  b16: { id: 16, serial: "00416", power: { instrument: relays, channel: 16 } }
  b17: { id: 17, serial: "00417", power: { instrument: relays, channel: 17 } }
  b18: { id: 18, serial: "00418", power: { instrument: relays, channel: 18 } }
  b19: { id: 19, serial: "00419", power: { instrument: relays, channel: 19 } }
  b20: { id: 20, serial: "00420", power: { instrument: relays, channel: 20 } }
waive:
  IPA-7: a lot's tray cannot change a board's distance
  IPA-8: a lot's tray has no turntable
  IPA-9: a lot's tray is not worn
  IPA-10: a lot's tray has no interferer
  IPA-11: a lot's tray does not move
  IPA-12: a lot's tray has no insole
  IPA-13: a lot's tray does not move
  IPA-14: a lot's tray has no ammeter
virtual:
  network: ipanema
  boards:
    # The paper gives its worst board's drift, and says of the other only that it too was about 50 ms/s.
    b07: { faults: "oscillator:46445.59" }
    b17: { faults: "oscillator:-44000" }
