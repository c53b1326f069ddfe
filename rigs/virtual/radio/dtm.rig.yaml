name: virtual/radio/dtm
description: Two virtual boards in Bluetooth's Direct Test Mode, on the two-wire UART, with an attenuator between them
instruments:
  attenuator: { driver: minicircuits, paths: [{ boards: dut, cuts: all }] }
receivers:
  a: { profile: radio/dtm, boards: golden }
  b: { profile: radio/dtm, boards: dut }
boards:
  golden: { id: 1, reference: true }
  dut: { id: 2 }
virtual:
  network: radio
  with: { firmware: dtm }
