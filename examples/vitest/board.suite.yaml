name: Board
tests:
  - name: Joins within a second
    steps:
      - power: on
      - record: 2 s
    expect:
      enumeration.time: { max: 1 s }

  - name: Keeps time and holds the link
    steps:
      - record: { for: 3 min, until: decided }
    expect:
      link.per: { max: 5 %, burst: [3, 200 ms] }
      clock.drift: { within: 1000 ppm }
