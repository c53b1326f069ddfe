name: virtual/radio/dtm-hci
description: Two virtual boards in Bluetooth's Direct Test Mode, over HCI, with an attenuator between them
instruments:
  attenuator: { driver: minicircuits, paths: [{ boards: dut, cuts: all }] }
receivers:
  a: { profile: radio/dtm-hci, boards: golden }
  b: { profile: radio/dtm-hci, boards: dut }
boards:
  golden: { id: 1, reference: true }
  dut: { id: 2 }
virtual:
  network: radio
  with: { firmware: dtm-hci }
