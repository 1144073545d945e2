name: prabhaharan
description: >-
  The GRASP of Prabhaharan, Khan and Rakesh (2006) for permutation flow shops, against NEH.

instances:
  # Table 2 gives only sizes. Its two 20x5 rows are two of reC01, reC03 and reC05, so all three are run.
  - {path: car1, tag: table2}
  - {path: car2, tag: table2}
  - {path: car3, tag: table2}
  - {path: car4, tag: table2}
  - {path: car5, tag: table2}
  - {path: car7, tag: table2}
  - {path: car8, tag: table2}
  - {path: reC01, tag: table2}
  - {path: reC03, tag: table2}
  - {path: reC05, tag: table2}
  - {path: car6, tag: table2}
  - {path: "ta00?", tag: table3}
  - {path: "ta01[0-3]", tag: table3}
seeds: 10

algorithms:
  - {name: neh, seeds: 1}
  # The paper does not say how many constructions it made, so here is one, and the best of a thousand.
  - {name: grasp, label: grasp-once, params: {alpha: 0.5, local_search: false}, budget: {iterations: 1}}
  - {name: grasp, label: grasp-paper, params: {alpha: 0.5, local_search: false}, budget: {iterations: 1000}}
  - {name: grasp, label: grasp-full, params: {alpha: 0.5}, budget: {iterations: 1000}}
  - {name: auto, budget: {iterations: 20000}}

tables:
  - name: table2
    title: "Table 2: makespans on Carlier's and Reeves's instances"
    note: >-
      Means of the seeds. The paper names no instances; they are matched by size, and its two 20x5 rows are shown
      beside reC01 and reC03 as a guess.
    instances: table2
    columns:
      - {title: paper NEH, published: [9053, 9185, 10584, 10261, 11010, 8378, 10029, 1754, 1598, null, 11589]}
      - {title: paper GRASP, published: [8603, 8936, 9954, 10366, 10198, 8043, 9661, 1648, 1625, null, 11416]}
      - {title: NEH, algorithm: neh}
      - {title: GRASP once, algorithm: grasp-once, digits: 0}
      - {title: GRASP 1000, algorithm: grasp-paper, digits: 0}
      - {title: full GRASP, algorithm: grasp-full, digits: 0}
      - {title: auto, algorithm: auto, digits: 0}
      - {title: best known, value: best_known}
  - name: table3
    title: "Table 3: percent above the best known makespan on Taillard's instances"
    note: The paper's figures are relative to its own bounds, which for ta005 and ta007 have since been improved.
    instances: table3
    mean_row: true
    columns:
      - title: paper bound
        digits: 0
        published: [1278, 1359, 1081, 1293, 1236, 1195, 1239, 1206, 1230, 1108, 1582, 1659, 1496]
      - title: paper NEH
        published: [25.35, 20.16, 51.9, 26.99, 24.8, 34.1, 29.05, 27.7, 32.35, 37.27, 37.5, 26.64, 37.16]
      - title: paper GRASP
        published: [18.5, 15.15, 45.5, 18.87, 10.68, 15.14, 16.78, 15.75, 13.98, 15.43, 22.75, 19.59, 20.05]
      - {title: best known, value: best_known, digits: 0}
      - {title: NEH, algorithm: neh, value: deviation}
      - {title: GRASP once, algorithm: grasp-once, value: deviation}
      - {title: GRASP 1000, algorithm: grasp-paper, value: deviation}
      - {title: full GRASP, algorithm: grasp-full, value: deviation}
      - {title: auto, algorithm: auto, value: deviation}
