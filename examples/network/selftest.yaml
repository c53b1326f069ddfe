# Each fault must fail its requirement, on that board alone. Good boards must pass the whole suite.
suite: ./patch.suite.yaml
rig: ./patch.rig.yaml
faults:
  - { id: PAT-1, fault: reads-high, board: left }
  - { id: PAT-2, fault: loose-sensor, board: right }
  - { id: PAT-2, fault: lossy, board: left }
  - { id: PAT-3, fault: wet-board, board: right }
  # With no `id`, the board only has to be kept from passing.
  - { fault: stuck-counter, board: left }
