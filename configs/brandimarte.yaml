name: brandimarte
description: The 15 flexible job shops of Brandimarte (1993), with 10 seconds on one core for each run.

instances: [brandimarte]
seeds: 3
budget: {seconds: 10}
algorithms: [grasp, tabu, exact, auto]

tables:
  - name: makespans
    title: Mean makespan
    columns:
      - {title: best known, value: best_known}
      - {title: grasp, algorithm: grasp, digits: 1}
      - {title: tabu, algorithm: tabu, digits: 1}
      - {title: CP-SAT, algorithm: exact, digits: 1}
      - {title: auto, algorithm: auto, digits: 1}
      - {title: auto bound, algorithm: auto, value: lower_bound, digits: 1}
