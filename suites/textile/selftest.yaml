suite: textile/qualification
inspection: textile/inspection
rig: virtual/textile
quick:
  slots_for: 5 s
  links_for: 5 s
  forwarding_for: 10 s
  rhythm_for: 12 s
  current_for: 5 s
  log_for: 10 s
  read_log_for: 10 s
faults:
  - { id: TEX-1, fault: short-timeout, board: back }
  - { id: TEX-1, fault: dead, board: front }
  - { id: TEX-2, fault: slow-join, board: left }
  - { id: TEX-2, fault: deaf, board: right }
  - { id: TEX-3, fault: enumerates-base, board: back }
  - { id: TEX-4, fault: re-enumerates, board: front }
  - { id: TEX-5, fault: wrong-slot, board: left }
  - { id: TEX-5, fault: "oscillator:300", board: back }
  - { id: TEX-6, fault: weak-transmitter, board: right }
  - { id: TEX-7, fault: no-forwarding, board: back }
  - { id: TEX-7, fault: garbles-forwarded, board: left }
  - { id: TEX-8, fault: no-alert-relay, board: right }
  - { id: TEX-8, fault: drops-alert, board: front }
  - { id: TEX-8, fault: silent-beeper, board: left }
  - { id: TEX-9, fault: unsynchronised, board: right }
  - { id: TEX-9, fault: no-resync, board: front }
  - { id: TEX-10, fault: wrong-threshold, board: back }
  - { id: TEX-10, fault: stuck-class, board: front }
  - { id: TEX-10, fault: swapped-axes, board: left }
  - { id: TEX-10, fault: late-running, board: right }
  - { id: TEX-10, fault: ignores-group, board: back }
  - { id: TEX-11, fault: mirrored-axis, board: front }
  - { id: TEX-11, fault: mirrored-y, board: back }
  - { id: TEX-11, fault: "accel-gain:25", board: left }
  - { id: TEX-12, fault: wrong-sample-rate, board: left }
  - { id: TEX-13, fault: accel-gain, board: right }
  - { id: TEX-13, fault: clips, board: back }
  - { id: TEX-14, fault: leaky, board: front }
  - { id: TEX-14, fault: never-wakes, board: left }
  - { id: TEX-15, fault: dead-polarisation, board: right }
  - { id: TEX-15, fault: no-diversity, board: left }
  - { id: TEX-16, fault: wrong-channel, board: back }
  - { id: TEX-17, fault: bad-flash, board: front }
  - { id: TEX-17, fault: small-flash, board: left }
  - { id: TEX-17, fault: dead-flash, board: back }
  - { id: TEX-17, fault: aliased-flash, board: right }
  - { id: TEX-18, fault: drops-alarm, board: right }
  - { id: TEX-18, fault: no-alarm-priority, board: front }
  # These run against the inspection.
  - { fault: hangs, board: back }
  - { fault: reboots, board: back }
  - { fault: stuck-counter, board: back }
  - { fault: deaf-receiver, board: rig }
  - { fault: master-clock, board: rig }
