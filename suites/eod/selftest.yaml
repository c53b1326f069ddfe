suite: eod/qualification
inspection: eod/inspection
rig: virtual/eod
quick:
  each_posture: 20 s
  knocking: 70 s
  each_activity: 2 min
  each_cooling: 2 min
  warming: 4 min
  bad_sensor: 20 s
  outage: 1 min
  short_outage: 30 s
  catch_up: 12 s
  full_load: 12 s
  drain: 20 s
  each_level: 8 s
faults:
  - { id: EOD-1, fault: confuses-postures, board: bravo }
  - { id: EOD-1, fault: stuck-accelerometers, board: bravo }
  - { id: EOD-2, fault: no-median-filter, board: bravo }
  - { id: EOD-3, fault: late-predictor, board: bravo }
  - { id: EOD-3, fault: false-cooling, board: bravo }
  - { id: EOD-3, fault: wrong-head-risk, board: bravo }
  - { id: EOD-4, fault: no-cooling, board: bravo }
  - { id: EOD-4, fault: reactive-cooling, board: bravo }
  - { id: EOD-4, fault: no-alert, board: bravo }
  - { id: EOD-4, fault: no-haptic, board: bravo }
  - { id: EOD-5, fault: no-sensor-fallback, board: bravo }
  - { id: EOD-5, fault: trusts-one-sensor, board: bravo }
  - { id: EOD-6, fault: freezes-value, board: bravo }
  - { id: EOD-7, fault: no-retransmit, board: bravo }
  - { id: EOD-7, fault: small-buffer, board: bravo }
  - { id: EOD-7, fault: wrong-buffer, board: bravo }
  - { id: EOD-8, fault: fifo-only, board: bravo }
  - { id: EOD-9, fault: slow-link, board: bravo }
  - { id: EOD-9, fault: laggy-link, board: bravo }
  - { id: EOD-9, fault: slow-sampling, board: bravo }
  - { id: EOD-9, fault: "oscillator:300", board: bravo }
  - { id: EOD-9, fault: leaky, board: bravo }
  - { id: EOD-9, fault: weak-transmitter, board: bravo }
  - { id: EOD-9, fault: hungry-fan, board: bravo }
  - { id: EOD-10, fault: ignores-request, board: bravo }
  - { id: EOD-10, fault: slow-reply, board: bravo }
  - { id: EOD-10, fault: stale-reply, board: bravo }
  # These run against the inspection.
  - { fault: hangs, board: bravo }
  - { fault: reboots, board: bravo }
  - { fault: stuck-counter, board: bravo }
