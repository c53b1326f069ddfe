name: Crystal against a counter
description: The oscillator error of a board whose clock output is on a frequency counter
parameters:
  limit: 40 ppm
  time: 1 min
  nominal: 32768 Hz
tests:
  - name: Oscillator
    steps:
      - record: { for: $time, until: decided, read: frequency, every: 0.1 s }
    with:
      clock: { nominal: $nominal }
    expect:
      clock.drift: { within: $limit }
