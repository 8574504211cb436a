# WINNER II C2: its path loss and clustered delay lines, with elevation.
# Powers, noise figures, heights, the carrier and the site distance are our choice.
extends: urban-macro
description: WINNER II C2, urban macro cells 500 m apart
carrier: {frequency_mhz: 2500}
layout: {site_distance_m: 500}
users: {min_distance_m: 50}
bs: {power_dbm: 46, height_m: 25, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9}
propagation:
  pathloss: winner-c2
  penetration_db: 0
channel: winner-c2
