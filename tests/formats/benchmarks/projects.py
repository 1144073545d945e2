"""A project of three activities between two dummies."""

PATTERSON = "5 2\n3 2\n0 0 0 2 2 3\n4 2 0 1 4\n3 2 1 1 5\n2 0 2 1 5\n0 0 0 0\n"
PSPLIB = """\
************
projects                      :  1
jobs (incl. supersource/sink ):  5
horizon                       :  9
RESOURCES
  - renewable                 :  2   R
  - nonrenewable              :  0   N
  - doubly constrained        :  0   D
************
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      3      0        9        1        6
************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           5
   4        1          1           5
   5        1          0
************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
------------
  1      1     0       0    0
  2      1     4       2    0
  3      1     3       2    1
  4      1     2       0    2
  5      1     0       0    0
************
RESOURCEAVAILABILITIES:
  R 1  R 2
    3    2
************
"""
