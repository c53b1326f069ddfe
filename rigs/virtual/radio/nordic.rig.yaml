name: virtual/radio/nordic
description: Two virtual boards in Nordic's radio_test, with an attenuator between them
instruments:
  attenuator: { driver: minicircuits, paths: [{ boards: dut, cuts: all }] }
receivers:
  a: { profile: radio/nordic, boards: golden }
  b: { profile: radio/nordic, boards: dut }
boards:
  golden: { id: 1, reference: true }
  dut: { id: 2 }
virtual:
  network: radio
  with: { firmware: nordic }
