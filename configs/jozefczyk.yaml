name: jozefczyk
description: >-
  The five algorithms of Józefczyk (2004) for one moving executor. The paper does not describe its instances. Here
  travel times are drawn from 1 to 20 and service times from 1 to 8, which puts Q at 100 tasks on the paper's scale
  of 27,200.

instances:
  - {generate: routing, tasks: [10, 20, 40, 60, 80, 100], max_travel: 20, max_service: 8, name: "H{tasks}",
     group: "{tasks}"}
seeds: 30

algorithms:
  - ea
  - sa
  - ea-sa-int
  - ea-sa-crt
  - ea-sa-fin
  - {name: auto, budget: {iterations: 5000}}
  - {name: ea-sa-crt, label: "crt I={population}", only: H100, params: {population: [10, 30, 50, 70, 90, 110, 130]}}
  - {name: ea-sa-crt, label: "crt eta={eta}", only: H100, params: {eta: [1, 2, 3, 4, 5, 6, 7]}}
  - {name: ea-sa-crt, label: "crt k={period}", only: H100, params: {period: [1, 2, 3]}}
  - {name: ea-sa-crt, label: "crt epsilon={epsilon}", only: H100, params: {epsilon: [1, 2, 3]}}
  - {name: ea-sa-crt, label: "crt l={tournament}", only: H100, params: {tournament: [2, 3, 4]}}

tables:
  - name: figure1
    title: "Fig. 1: sum of completion times, as a ratio to EA's"
    note: The paper prints no figures for this plot. It says that CRT is up to 13% below EA, SA above it, and FIN level.
    by: group
    heading: tasks H
    columns:
      - {title: Q EA, algorithm: ea, digits: 0}
      - {title: Q SA, algorithm: sa, digits: 0}
      - {title: Q INT, algorithm: ea-sa-int, digits: 0}
      - {title: Q CRT, algorithm: ea-sa-crt, digits: 0}
      - {title: Q FIN, algorithm: ea-sa-fin, digits: 0}
      - {title: Q auto, algorithm: auto, digits: 0}
      - {title: SA, ratio: [Q SA, Q EA], digits: 3}
      - {title: INT, ratio: [Q INT, Q EA], digits: 3}
      - {title: CRT, ratio: [Q CRT, Q EA], digits: 3}
      - {title: FIN, ratio: [Q FIN, Q EA], digits: 3}
      - {title: auto, ratio: [Q auto, Q EA], digits: 3}
    plot: {columns: [SA, INT, CRT, FIN, auto], label: ratio to EA}
  - name: table1-figure2
    title: "Table 1 and Fig. 2: CRT by the size of its population"
    instances: H100
    heading: population I
    rows:
      - {title: "10", algorithm: crt I=10}
      - {title: "30", algorithm: crt I=30}
      - {title: "50", algorithm: crt I=50}
      - {title: "70", algorithm: crt I=70}
      - {title: "90", algorithm: crt I=90}
      - {title: "110", algorithm: crt I=110}
      - {title: "130", algorithm: crt I=130}
    columns:
      - {title: paper Q, published: [27449, 27339, 27298, 27183, 27219, 27139, 27164]}
      - {title: Q, digits: 0}
      - {title: CRT seconds, value: seconds}
      - {title: Q auto, algorithm: auto, digits: 0}
      - {title: auto seconds, algorithm: auto, value: seconds}
    plot: {columns: [CRT seconds, auto seconds], label: seconds}
  - name: table2-figure3
    title: "Table 2 and Fig. 3: CRT by the length of its stop rule"
    instances: H100
    heading: eta0
    rows:
      - {title: "1", algorithm: crt eta=1}
      - {title: "2", algorithm: crt eta=2}
      - {title: "3", algorithm: crt eta=3}
      - {title: "4", algorithm: crt eta=4}
      - {title: "5", algorithm: crt eta=5}
      - {title: "6", algorithm: crt eta=6}
      - {title: "7", algorithm: crt eta=7}
    columns:
      - {title: paper Q, published: [27512, 27513, 27256, 27267, 27269, 27213, 27198]}
      - {title: Q, digits: 0}
      - {title: CRT seconds, value: seconds}
      - {title: Q auto, algorithm: auto, digits: 0}
      - {title: auto seconds, algorithm: auto, value: seconds}
    plot: {columns: [CRT seconds, auto seconds], label: seconds}
  - name: table3
    title: "Table 3: CRT's time by k, epsilon and l"
    note: The paper's times are from a computer of its day; compare their pattern.
    instances: H100
    heading: setting
    rows:
      - {title: k=1, algorithm: crt k=1}
      - {title: k=2, algorithm: crt k=2}
      - {title: k=3, algorithm: crt k=3}
      - {title: epsilon=1, algorithm: crt epsilon=1}
      - {title: epsilon=2, algorithm: crt epsilon=2}
      - {title: epsilon=3, algorithm: crt epsilon=3}
      - {title: l=2, algorithm: crt l=2}
      - {title: l=3, algorithm: crt l=3}
      - {title: l=4, algorithm: crt l=4}
    columns:
      - {title: paper seconds, published: [1645, 975, 293, 976, 961, 956, 946, 923, 987]}
      - {title: seconds, value: seconds}
      - {title: Q, digits: 0}
      - {title: generations, value: iterations, digits: 1}
