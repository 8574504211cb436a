# WINNER II B4: its path loss and clustered delay lines, with elevation.
# Powers, noise figures, heights, the carrier and the site distance are our choice.
extends: urban-macro
description: WINNER II B4, micro cells 200 m apart that serve indoor users
carrier: {frequency_mhz: 2500}
layout: {site_distance_m: 200}
users: {min_distance_m: 10}
bs: {power_dbm: 41, height_m: 10, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9}
propagation:
  pathloss: winner-b4
  penetration_db: 0          # the law holds the wall and the way indoors
channel: winner-b4
