name: Packet error rate
description: Each board receives a burst from the known-good board, and then sends it one, in a vendor's radio test mode
parameters:
  packets: 1000
  per_limit: 1 %
  channel: 15
tests:
  - name: Packet error rate
    steps:
      - exchange: { packets: $packets, channel: $channel }
    expect:
      link.per: { max: $per_limit }
