"""Small files of each kind, written for these tests."""

from pathlib import Path

from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import gather, set_up

ORDERS = """\
id,lat,lon,release,size,service,window_start,window_end
Café,52.21,21.01,2024-06-17 08:30,2.5,4,2024-06-17 09:00,2024-06-17 11:00
B 2,52.25,21.05,2024-06-17 13:05,1,6,2024-06-17 14:00,2024-06-17 16:30
007,52.19,20.98,2024-06-16 19:00,3,5,2024-06-17 10:00,2024-06-17 12:00
"""

PAIRS = """\
id,release,size,pickup_x,pickup_y,pickup_latest,delivery_x,delivery_y,delivery_earliest,delivery_service
Café,08:30,2.5,3,0,09:30,3,4,09:00,4
B 2,09:05,1,depot,,,0,4,,6
007,10:00,3,6,8,12:00,depot,depot,,
"""

LI_AND_LIM = """\
2\t10\t1
0\t0\t0\t0\t0\t100\t0\t0\t0
1\t3\t4\t-7\t0\t60\t2\t3\t0
2\t0\t4\t6\t0\t50\t1\t0\t4
3\t3\t0\t7\t5\t40\t1\t0\t1
4\t0\t8\t-6\t0\t90\t2\t2\t0
"""

SARTORI = """\
NAME: town-n2
TYPE: PDPTW
SIZE: 3
ROUTE-TIME: 240
CAPACITY: 30
NODES
0 41.39 2.12 0 0 240 0 0 0
1 41.40 2.11 22 10 200 5 0 2
2 41.42 2.19 -22 0 220 5 1 0
EDGES
0 2 14
3 0 12
15 13 0
EOF
"""

VRPTEST = """\
VRPTEST 1.0
NAME: two
NUM_DEPOTS: 1
NUM_CAPACITIES: 1
NUM_VISITS: 2
NUM_LOCATIONS: 3
NUM_VEHICLES: 4
CAPACITIES: 10
DATA_SECTION
DEPOTS
  0
DEMAND_SECTION
  1 -4
  2 -5
LOCATION_COORD_SECTION
  0 0 0
  1 3 4
  2 6 8.5
DEPOT_LOCATION_SECTION
  0 0
VISIT_LOCATION_SECTION
  1 2
  2 1
DURATION_SECTION
  1 2
  2 3
DEPOT_TIME_WINDOW_SECTION
  0 0 100
TIME_AVAIL_SECTION
  1 20
  2 70
EOF
"""

VRPLIB = """\
NAME : three
TYPE : CVRP
DIMENSION : 4
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 2 2
3 0 5
4 7 0
DEMAND_SECTION
1 0
2 4
3 5
4 6
DEPOT_SECTION
1
-1
EOF
"""

SOLOMON = """\
TWO

VEHICLE
NUMBER     CAPACITY
  3         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE TIME

    0      0         0          0          0       200          0
    1      2         2         10         30        60          9
    2      0         8         15          0        90          9
"""


def written(content, name="day.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


SPOTS = ("50.08,19.90", "50.03,19.99", "50.10,20.02", "50.01,19.88", "50.05,19.93", "50.07,20.00")


def log_of(header, *rows):
    """Return an order log with these columns, and ids and places in one town before them."""
    lines = (f"A{n},{SPOTS[(n - 1) % 6]},{row}" for n, row in enumerate(rows, 1))
    return "\n".join([f"id,lat,lon,{header}", *lines, ""])


def day_in(content, name="day.csv", **keys):
    """Return the instance that a file and these scenario keys give."""
    source = name if content is None else written(content, name)
    return set_up(*gather(draft_of(source, keys))).instance
