suite: home/qualification
inspection: home/inspection
rig: virtual/home
quick: { sync_time: 10 min, beat_time: 1 min, outage: 2 min, ecg_time: 1 min }
faults:
  - { id: HOM-1, fault: no-resync, board: heart }
  - { id: HOM-1, fault: no-resync, board: activity, rig: virtual/home-tcp }
  - { id: HOM-1, fault: local-stamps, board: activity }
  - { id: HOM-1, fault: late-stamps, board: activity }
  - { id: HOM-1, fault: "late-stamps:1620", board: heart }
  - { id: HOM-1, fault: "oscillator:300", board: heart }
  - { id: HOM-2, fault: no-low-pass, board: activity }
  - { id: HOM-2, fault: adds-axes, board: activity }
  - { id: HOM-2, fault: aee-scale, board: activity }
  - { id: HOM-2, fault: aee-keeps-gravity, board: activity }
  - { id: HOM-2, fault: dead-axis, board: activity }
  - { id: HOM-3, fault: double-beat, board: heart }
  - { id: HOM-3, fault: wrong-rr, board: heart }
  - { id: HOM-3, fault: averages-rr, board: heart }
  - { id: HOM-4, fault: drops-events, board: activity }
  - { id: HOM-4, fault: lossy, board: heart }
  - { id: HOM-4, fault: lossy, board: activity }
  - { id: HOM-4, fault: wrong-rr, board: heart }
  - { id: HOM-5, fault: no-buffer, board: activity }
  - { id: HOM-5, fault: uploads-twice, board: heart }
  - { id: HOM-5, fault: garbles-buffered, board: activity }
  - { id: HOM-5, fault: garbles-buffered, board: heart }
  - { id: HOM-6, fault: garbles-flash, board: activity }
  - { id: HOM-6, fault: garbles-flash, board: heart }
  - { id: HOM-6, fault: dead-flash, board: activity }
  - { id: HOM-6, fault: dead-flash, board: heart }
  - { id: HOM-6, fault: no-flash-spill, board: activity }
  - { id: HOM-6, fault: no-flash-spill, board: heart }
  - { id: HOM-7, fault: small-table, board: heart3, rig: virtual/home-13 }
  - { id: HOM-7, fault: crowded-out, board: activity2, rig: virtual/home-13 }
  - { id: HOM-8, fault: stuck-aee, board: activity }
  - { id: HOM-9, fault: drops-ecg, board: heart }
  # These run against the inspection.
  - { fault: hangs, board: heart }
  - { fault: reboots, board: heart }
  - { fault: stuck-counter, board: heart }
  - { fault: master-clock, board: rig }
