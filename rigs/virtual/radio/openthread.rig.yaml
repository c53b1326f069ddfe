name: virtual/radio/openthread
description: Two virtual boards in OpenThread's diag mode, with an attenuator between them
instruments:
  attenuator: { driver: minicircuits, paths: [{ boards: dut, cuts: all }] }
receivers:
  a: { profile: radio/openthread, boards: golden }
  b: { profile: radio/openthread, boards: dut }
boards:
  golden: { id: 1, reference: true }
  dut: { id: 2 }
virtual:
  network: radio
  with: { firmware: openthread }
