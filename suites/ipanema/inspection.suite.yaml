name: IPANEMA inspection
description: Registration, oscillator, network time and link of incoming IPANEMA boards, stopping once they are decided
parameters:
  register_within: 1 s
  reconnect_within: 3 s
  outage: 12 s
  # The paper rejects only beyond 1 ms/s.
  oscillator_limit: 100 ppm
  # A first look, which takes seconds, finds a crystal that is this far out.
  oscillator_screen: 1 ms/s
  oscillator_warning: 50 ppm
  residual_limit: 1 ms
  sync_drift_limit: 1 us/s
  sync_error_limit: 1 ms
  per_limit: 2.2 %
  # Loss limits hold for runs of lost packets of this mean length or time, whichever is more.
  loss_burst: 3
  burst_time: 200 ms
  # The most that each recording may take.
  oscillator_time: 2 min
  link_time: 10 min
startup: 3 s
tests:
  - name: Registration
    id: IPA-1
    critical: true
    steps:
      - send: hold
      - power: on
      - record: { for: 3 s, label: quiet }
      - send: start
      - record: 3 s
    expect:
      enumeration.time: { max: $register_within }
      enumeration.duplicates: { equals: 0 }
      quiet.packets: { equals: 0 }

  # On its own, so that a bad crystal is named before the collisions that it causes can end a recording.
  - name: Oscillator
    id: IPA-2
    critical: true
    steps:
      - record: { for: $oscillator_time, until: decided, at_least: 5 s }
    expect:
      clock.drift: { within: $oscillator_screen }

  - name: Network time and link
    id: IPA-3
    critical: true
    steps:
      - record: { for: $link_time, until: decided, at_least: 30 s }
    expect:
      # Proving a crystal good takes longer than rejecting one that is far out, so it shares this recording.
      clock.drift: { within: $oscillator_limit, warn: { within: $oscillator_warning }, id: IPA-2 }
      clock.residual: { max: $residual_limit, id: IPA-2 }
      sync.drift: { within: $sync_drift_limit }
      sync.error: { max: $sync_error_limit }
      link.per: { max: $per_limit, burst: [$loss_burst, $burst_time], id: IPA-7 }

  - name: Reconnection
    id: IPA-1
    optional: true
    steps:
      - attenuation: max
      - wait: $outage
      - attenuation: 0 dB
      - record: { for: 6 s, until: decided }
    expect:
      reconnect.time: { max: $reconnect_within }
