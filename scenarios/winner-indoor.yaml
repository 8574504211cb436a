# WINNER II A1: its path loss and clustered delay lines, with elevation.
# Powers, noise figures, heights, the carrier and the site distance are our choice.
extends: urban-macro
description: WINNER II A1, indoor office, omni cells 50 m apart
carrier: {frequency_mhz: 2500}
layout: {sectors: 1, site_distance_m: 50}
users: {min_distance_m: 3}
bs: {power_dbm: 24, height_m: 3, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9}
propagation:
  pathloss: winner-a1
  penetration_db: 0
channel: winner-a1
proposal: {bs_spacing_wavelengths: 0.5}
