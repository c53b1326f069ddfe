suite: ipanema/qualification
inspection: ipanema/inspection
rig: virtual/ipanema
quick: { soak: 4 min, beacon_time: 3 min, worn_time: 1 min, activity_time: 15 s, speed_time: 75 s, current_time: 20 s }
faults:
  - { id: IPA-1, fault: no-register, board: chest }
  - { id: IPA-1, fault: starts-early, board: chest }
  - { id: IPA-1, fault: no-reconnect, board: chest }
  - { id: IPA-2, fault: "oscillator:300", board: wrist }
  - { id: IPA-2, fault: jitter, board: wrist }
  - { id: IPA-2, fault: wander, board: wrist, set: { soak: 30 min } }
  - { id: IPA-3, fault: no-resync, board: wrist }
  - { id: IPA-3, fault: ignores-processing-delay, board: thigh }
  - { id: IPA-4, fault: misses-beacons, board: thigh, set: { beacon_time: 5 min } }
  - { id: IPA-4, fault: no-holdover, board: thigh }
  - { id: IPA-5, fault: wrap-bug, board: chest }
  - { id: IPA-6, fault: slot-overrun, board: chest }
  - { id: IPA-7, fault: lossy, board: wrist }
  - { id: IPA-7, fault: insensitive, board: wrist }
  - { id: IPA-7, fault: "weak-transmitter:8", board: wrist }
  - { id: IPA-8, fault: antenna-null, board: thigh }
  - { id: IPA-8, fault: fixed-power, board: thigh }
  - { id: IPA-8, fault: "antenna-null:16", board: thigh, rig: virtual/ipanema-robot }
  - { id: IPA-9, fault: weak-transmitter, board: wrist }
  - { id: IPA-10, fault: no-lbt, board: insole }
  - { id: IPA-10, fault: stays-quiet, board: insole }
  - { id: IPA-11, fault: stuck-accel, board: thigh }
  - { id: IPA-12, fault: dead-fsr, board: insole, set: { speed_time: 20 s } }
  - { id: IPA-13, fault: noisy-imu, board: chest }
  - { id: IPA-13, fault: noisy-barometer, board: chest }
  - { id: IPA-13, fault: narrow-range, board: chest }
  - { id: IPA-13, fault: accel-x-gain, board: chest }
  - { id: IPA-13, fault: accel-y-gain, board: chest }
  - { id: IPA-13, fault: accel-z-gain, board: chest }
  - { id: IPA-13, fault: gyro-x-gain, board: chest }
  - { id: IPA-13, fault: gyro-y-gain, board: chest }
  - { id: IPA-13, fault: gyro-z-gain, board: chest }
  - { id: IPA-13, fault: barometer-gain, board: chest }
  - { id: IPA-14, fault: leaky, board: wrist }
  - { id: IPA-15, fault: bad-sd-log, board: insole }
  - { id: IPA-15, fault: wrong-sd-samples, board: thigh }
  # These run against the inspection.
  - { fault: hangs, board: chest }
  - { fault: reboots, board: chest }
  - { fault: stuck-counter, board: chest }
  - { fault: deaf-receiver, board: rig }
  - { fault: master-clock, board: rig }
  - { fault: stuck-attenuator, board: rig }
