name: Cell
parameters:
  least: 3.6 V
tests:
  - name: Is charged
    steps:
      - power: on
      - record: { for: 30 s, until: decided, at_least: 1 s }
    expect:
      cell.voltage: { min: $least }
