name: rajkumar
description: >-
  The GRASP of Rajkumar, Asokan and Vamsikrishna (2010) for flexible job shops with maintenance, and its replication by
  Boucetta, Tran and Wartelle (2019). The hGA figures are those of Gao, Gen and Sun (2006), as the paper quotes them.

instances: [nfa-8x8, nfa-10x10, nfa-15x10, nfa-4x5]
seeds: 10

algorithms:
  - name: grasp
    label: paper GRASP F1
    params: {weights: [0.5, 0.3, 0.2], local_search: false}
    budget: {iterations: 1000}
  - {name: grasp, label: full GRASP F1, params: {weights: [0.5, 0.3, 0.2]}, budget: {iterations: 200}}
  - {name: auto, label: auto F1, params: {weights: [0.5, 0.3, 0.2]}, budget: {iterations: 1000}}
  - {name: exact, label: exact F1, params: {weights: [0.5, 0.3, 0.2]}, seeds: 1}
  - name: grasp
    label: paper GRASP F2
    params: {weights: [0.5, 0.2, 0.3], local_search: false}
    budget: {iterations: 1000}
  - {name: grasp, label: full GRASP F2, params: {weights: [0.5, 0.2, 0.3]}, budget: {iterations: 200}}
  - {name: auto, label: auto F2, params: {weights: [0.5, 0.2, 0.3]}, budget: {iterations: 1000}}
  - {name: exact, label: exact F2, params: {weights: [0.5, 0.2, 0.3]}, seeds: 1}

tables:
  - name: table3
    title: "8x8: Table 3 of the paper, Table 1 of the replication"
    note: >-
      F1 weighs (Wt, Wmax, Cmax) by (0.5, 0.3, 0.2), and F2 by (0.5, 0.2, 0.3). Each of our rows is the best of its
      seeds for the objective that it names.
    instances: nfa-8x8
    heading: method
    rows:
      - {title: published hGA, published: [105, 15, 17, 60.4, 60.6, null]}
      - {title: published GRASP, published: [103, 16, 18, 59.9, 60.1, null]}
      - {title: published replication, published: [103, 15, 18, 59.9, 60.1, null]}
      - {title: paper GRASP F1, algorithm: paper GRASP F1}
      - {title: paper GRASP F2, algorithm: paper GRASP F2}
      - {title: full GRASP F1, algorithm: full GRASP F1}
      - {title: full GRASP F2, algorithm: full GRASP F2}
      - {title: auto F1, algorithm: auto F1}
      - {title: auto F2, algorithm: auto F2}
      - {title: exact F1, algorithm: exact F1}
      - {title: exact F2, algorithm: exact F2}
    columns: &measures
      - {title: Wt, value: total_workload, stat: best}
      - {title: Wmax, value: max_workload, stat: best}
      - {title: Cmax, value: makespan, stat: best}
      - {title: F1, value: {total_workload: 0.5, max_workload: 0.3, makespan: 0.2}, stat: best, digits: 1}
      - {title: F2, value: {total_workload: 0.5, max_workload: 0.2, makespan: 0.3}, stat: best, digits: 1}
      - {title: proved %, value: optimal, digits: 0}
  - name: table6
    title: "10x10: Table 6 of the paper, Table 2 of the replication"
    note: >-
      No schedule has the published (60, 7, 9).
    instances: nfa-10x10
    heading: method
    rows:
      - {title: published hGA, published: [61, 7, 8, 34.2, 34.3, null]}
      - {title: published GRASP, published: [60, 7, 9, 33.9, 34.1, null]}
      - {title: published replication, published: [60, 8, 12, 35.4, 35.6, null]}
      - {title: paper GRASP F1, algorithm: paper GRASP F1}
      - {title: paper GRASP F2, algorithm: paper GRASP F2}
      - {title: full GRASP F1, algorithm: full GRASP F1}
      - {title: full GRASP F2, algorithm: full GRASP F2}
      - {title: auto F1, algorithm: auto F1}
      - {title: auto F2, algorithm: auto F2}
      - {title: exact F1, algorithm: exact F1}
      - {title: exact F2, algorithm: exact F2}
    columns: *measures
  - name: table9
    title: "15x10: Table 9 of the paper, Table 3 of the replication"
    note: >-
      The replication solved a version that lacks three operations. The paper's 60.3 does not follow from its own
      triple, which gives 60.6.
    instances: nfa-15x10
    heading: method
    rows:
      - {title: published hGA, published: [109, 12, 12, 60.5, 60.5, null]}
      - {title: published GRASP, published: [107, 13, 16, 60.3, 60.9, null]}
      - {title: published replication, published: [98, 14, 19, 57.2, 57.8, null]}
      - {title: paper GRASP F1, algorithm: paper GRASP F1}
      - {title: paper GRASP F2, algorithm: paper GRASP F2}
      - {title: full GRASP F1, algorithm: full GRASP F1}
      - {title: full GRASP F2, algorithm: full GRASP F2}
      - {title: auto F1, algorithm: auto F1}
      - {title: auto F2, algorithm: auto F2}
      - {title: exact F1, algorithm: exact F1}
      - {title: exact F2, algorithm: exact F2}
    columns: *measures
  - name: table12
    title: "4x5: Table 12 of the paper, Table 4 of the replication"
    note: >-
      No schedule has the replication's (40, 9, 12).
    instances: nfa-4x5
    heading: method
    rows:
      - {title: published GRASP, published: [40, 9, 16, 25.9, 26.6, null]}
      - {title: published replication, published: [40, 9, 12, 25.6, 25.9, null]}
      - {title: paper GRASP F1, algorithm: paper GRASP F1}
      - {title: paper GRASP F2, algorithm: paper GRASP F2}
      - {title: full GRASP F1, algorithm: full GRASP F1}
      - {title: full GRASP F2, algorithm: full GRASP F2}
      - {title: auto F1, algorithm: auto F1}
      - {title: auto F2, algorithm: auto F2}
      - {title: exact F1, algorithm: exact F1}
      - {title: exact F2, algorithm: exact F2}
    columns: *measures
  - name: times
    title: "Milliseconds for 1,000 constructions: Table 5 of the replication"
    note: The replication ran C++ on a Core i7-7700HQ.
    columns:
      - {title: replication, published: [150.71, 427.403, 1661.43, 28.6767], digits: 1}
      - {title: ours, algorithm: paper GRASP F1, value: {seconds: 1000}, digits: 1}
