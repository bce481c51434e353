"""Prints scenarios/wholesaler.csv: a week of a made-up drinks wholesaler's orders."""

import random
from datetime import datetime, timedelta

MONDAY = datetime(2026, 3, 2)
ORDERS_A_DAY = (104, 98, 110, 120, 128, 112)
SAME_DAY_SHARE = 0.35
SLOTS = ((8, 11), (8, 11), (10, 13), (12, 15), (14, 17))  # the first is asked for twice as often
# Latitude, longitude and spread in degrees: a centre, its outskirts, and four small towns.
DISTRICTS = (
    *[(51.765, 19.460, 0.016)] * 2,
    *[(51.765, 19.460, 0.042)] * 3,
    (51.855, 19.405, 0.012),
    (51.665, 19.355, 0.012),
    (51.815, 19.305, 0.009),
    (51.725, 19.630, 0.012),
)

chance = random.Random(1)
customers = [
    (chance.gauss(lat, spread), chance.gauss(lon, 1.6 * spread))
    for lat, lon, spread in chance.choices(DISTRICTS, k=400)
]
orders = []
for offset, count in enumerate(ORDERS_A_DAY):
    day = MONDAY + timedelta(days=offset)
    for lat, lon in chance.sample(customers, count):
        hour = (
            chance.uniform(7, 13.5) if chance.random() < SAME_DAY_SHARE else chance.uniform(-12, -2)
        )
        opens, closes = chance.choice([slot for slot in SLOTS if slot[1] >= hour + 2.5])
        slot, weight = f"{opens:02}:00-{closes:02}:00", 5 + 5 * int(chance.lognormvariate(2.5, 0.6))
        rest = f"{day:%Y-%m-%d},{slot},{lat:.5f},{lon:.5f},{weight}"
        orders.append((day + timedelta(hours=hour), rest))

print("Order no,Ordered at,Delivery date,Slot,Latitude,Longitude,Weight (kg)")
for number, (ordered, rest) in enumerate(sorted(orders), 1001):
    print(f"SO-{number},{ordered:%Y-%m-%d %H:%M},{rest}")
