problem: flowshop
description: A day's orders in a print shop, in minutes. Every order passes all four stations in turn.
machines: [print, fold, bind, pack]
jobs: [menus, catalogue, manual, yearbook, flyers, programme, notebooks, calendar]
times:
  - [18, 12, 0, 6]
  - [75, 40, 55, 20]
  - [42, 28, 46, 12]
  - [60, 35, 80, 25]
  - [30, 45, 0, 15]
  - [26, 22, 18, 8]
  - [15, 30, 64, 28]
  - [48, 10, 36, 32]
