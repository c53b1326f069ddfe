framing: lines
records:
  - kind: cell
    match: '^CELL node=(?<node>\d+) mv=(?<voltage>\d+)$'
    rate: 50 Hz
    fields:
      voltage: { scale: 1 mV }
