name: Skin patch
tests:
  - name: Reads the bath
    id: PAT-1
    steps:
      - power: on
      - record: { for: 20 s, read: bath }
    expect:
      patch.error: { within: 0.2 degC }

  - name: Sends good readings
    id: PAT-2
    steps:
      - power: on
      - record: { for: 3 min, until: decided, at_least: 10 s }
    expect:
      patch.flagged: { max: 1 % }
      link.per: { max: 2 % }

  - name: Draws little
    id: PAT-3
    steps:
      - power: on
      - record: { for: 10 s, read: current }
    expect:
      current.mean: { max: 1.5 mA }
