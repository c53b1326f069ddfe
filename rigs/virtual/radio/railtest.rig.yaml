name: virtual/radio/railtest
description: Two virtual boards in RAILtest, with an attenuator between them
instruments:
  attenuator: { driver: minicircuits, paths: [{ boards: dut, cuts: all }] }
receivers:
  a: { profile: radio/railtest, boards: golden }
  b: { profile: radio/railtest, boards: dut }
boards:
  golden: { id: 1, reference: true }
  dut: { id: 2 }
virtual:
  network: radio
  with: { firmware: railtest }
