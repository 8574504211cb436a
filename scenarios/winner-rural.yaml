# WINNER II D1: its path loss and clustered delay lines, with elevation.
# Powers, noise figures, heights, the carrier and the site distance are our choice.
extends: urban-macro
description: WINNER II D1, rural macro cells 3 km apart, users at 120 km/h
carrier: {frequency_mhz: 2500}
layout: {site_distance_m: 3000}
users: {min_distance_m: 50, speed_kmh: 120}
bs: {power_dbm: 46, height_m: 32, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9}
propagation:
  pathloss: winner-d1
  penetration_db: 0
channel: winner-d1
