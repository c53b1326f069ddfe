# The paper's two experiments on a person. With a `manual` instrument for `motion`, the bench prompts for each activity.
name: Home health network, worn
description: AEE, heart rate and messages of a person who exercises, and who twice leaves the gateway's range
parameters:
  sitting_time: 3 min
  standing_time: 1 min
  walk_time: 2 min
  run_time: 3 min
  rise_limit: 5 %
  # Three stays at the desk and two absences make the paper's 2 h.
  desk_time: 36 min
  away_time: 6 min
stagger: 0.1 s
startup: 5 s
tests:
  - name: Effort
    id: HOM-8
    steps:
      - set: { motion: sitting, pulse: wearer }
      - record: { for: $sitting_time, label: sitting }
      - set: { motion: standing }
      - record: { for: $standing_time, label: standing }
      - set: { motion: slow-walk }
      - record: { for: $walk_time, label: slow-walk }
      - set: { motion: fast-walk }
      - record: { for: $walk_time, label: fast-walk }
      - set: { motion: slow-run }
      - record: { for: $run_time, label: slow-run }
      - set: { motion: sitting }
      - record: { for: $sitting_time, label: sitting }
    expect:
      effort.rise: { min: $rise_limit }

  - name: A session at the office
    description: Plotted and not judged, since the bench cannot know how often a person's heart beat out of range
    steps:
      - set: { motion: sitting, pulse: wearer }
      - record: { for: $desk_time, label: sitting }
      - set: { motion: walking out of range }
      - record: { for: $away_time, label: away }
      - set: { motion: sitting }
      - record: { for: $desk_time, label: sitting }
      - set: { motion: walking out of range }
      - record: { for: $away_time, label: away }
      - set: { motion: sitting }
      - record: { for: $desk_time, label: sitting }
    measure: buffer
