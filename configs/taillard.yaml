name: taillard
description: All 120 flow shops of Taillard (1993), with 5 ms for each job on each machine.

instances: [taillard]
seeds: 3
budget: {seconds: 0.005, per: [jobs, machines]}
algorithms:
  - {name: neh, seeds: 1}
  - ig
  - {name: beam, seeds: 1}
  - auto

tables:
  - name: gaps
    title: Percent above the best known makespan, by jobs x machines
    by: group
    heading: size
    mean_row: true
    columns:
      - {title: NEH, algorithm: neh, value: deviation}
      - {title: ig, algorithm: ig, value: deviation}
      - {title: beam, algorithm: beam, value: deviation}
      - {title: auto, algorithm: auto, value: deviation}
      - {title: auto proved %, algorithm: auto, value: optimal, digits: 0}
