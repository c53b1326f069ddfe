description: The text that the patches' receiver prints
framing: lines
records:
  - kind: packet
    match: '^RX (?<node>\d+) (?<seq>\d+) (?<rssi>-?\d+)$'
    rate: 10 Hz
    fields:
      seq: { bits: 8 }
  - kind: patch
    match: '^SKIN (?<node>\d+) (?<skin>\d+) (?<flags>\d+)$'
    rate: 10 Hz
    fields:
      skin: { scale: 0.01 degC }
  - kind: heartbeat
    match: "^ALIVE$"
