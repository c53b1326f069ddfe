name: Home health network inspection
description: Time, link, AEE and beats of each incoming sensor, in a few minutes
parameters:
  activity_location: waist
  heart_location: chest
  sync_limit: 10 ms
  age_limit: 2 s
  oscillator_limit: 100 ppm
  oscillator_marginal: 50 ppm
  loss_limit: 5 %
  # Loss limits hold for runs of lost packets of this mean length or time, whichever is more.
  loss_burst: 3
  burst_time: 200 ms
  link_time: 30 min
  stamp_time: 1 min
  aee_limit: 5 %
  aee_period_min: 14.85 s
  aee_period_max: 15.15 s
  z_shake: sine 3 Hz 0.45 g z
  shaker_time: 5 min
  beat_limit: 5 ms
  beat_time: 30 s
stagger: 0.1 s
startup: 5 s
tests:
  - name: Time and link
    id: HOM-1
    critical: true
    steps:
      - record: { for: $link_time, until: decided, at_least: 30 s, usually: 6 min }
    expect:
      sync.error: { max: $sync_limit }
      clock.drift: { within: $oscillator_limit, warn: { within: $oscillator_marginal } }
      link.per: { max: $loss_limit, burst: [$loss_burst, $burst_time], id: HOM-4 }

  - name: Event stamps
    id: HOM-1
    critical: true
    optional: true
    steps:
      - set: { pulse: 60 bpm }
      - record: { for: $stamp_time, until: decided }
    with:
      events: { locations: { aee: $activity_location, beat: $heart_location } }
    expect:
      events.age: { within: $age_limit }

  - name: Energy expenditure
    id: HOM-2
    tags: activity
    optional: true
    boards: { location: $activity_location }
    steps:
      - set: { motion: $z_shake }
      - record: { for: $shaker_time, until: decided, at_least: 1 min, usually: 110 s }
      - set: { motion: still }
    expect:
      aee.error: { within: $aee_limit }
      aee.period: { min: $aee_period_min, max: $aee_period_max }

  - name: Beats
    id: HOM-3
    tags: heart
    optional: true
    boards: { location: $heart_location }
    steps:
      - set: { pulse: 220 bpm }
      - record: $beat_time
    expect:
      pulse.rr_error: { max: $beat_limit }
      pulse.stamp_error: { max: $beat_limit }
