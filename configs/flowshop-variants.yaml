name: flowshop-variants
description: >-
  The flow shop algorithms on five variants, with 2 ms for each job on each machine. Flow time, no-wait and blocking use
  the first of Taillard's instances in each size up to 100 jobs. Set-ups and due dates are generated in like sizes.

instances:
  - {path: "flow-time-ta0[0-8]1", group: flow time}
  - {path: "no-wait-ta0[0-8]1", group: no-wait}
  - {path: "blocking-ta0[0-8]1", group: blocking}
  - {generate: flowshop, jobs: [20, 50, 100], machines: [5, 10, 20], max_setup: 49, group: set-ups,
     name: "setups-{jobs}x{machines}"}
  - {generate: flowshop, jobs: [20, 50, 100], machines: [5, 10, 20], tardiness: 0.4, group: tardiness,
     name: "tardiness-{jobs}x{machines}"}
seeds: 1
budget: {seconds: 0.002, per: [jobs, machines]}
algorithms:
  - neh
  - grasp
  - {name: ig, params: {removed: 5, partial_search: false}}
  - beam
  - auto

tables:
  - name: gaps
    title: Percent above the variant's best known value, or for generated instances the best run
    by: group
    heading: variant
    columns:
      - {title: NEH, algorithm: neh, value: deviation}
      - {title: GRASP, algorithm: grasp, value: deviation}
      - {title: ig, algorithm: ig, value: deviation}
      - {title: beam, algorithm: beam, value: deviation}
      - {title: auto, algorithm: auto, value: deviation}
      - {title: auto proved %, algorithm: auto, value: optimal, digits: 0}
