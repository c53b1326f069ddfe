name: Crystal against the computer
description: The oscillator error of a board that prints ticks, with no equipment but its USB cable
parameters:
  limit: 40 ppm
  time: 5 min
tests:
  - name: Oscillator
    steps:
      - record: { for: $time, until: decided, usually: 40 s }
    expect:
      clock.drift: { within: $limit }
