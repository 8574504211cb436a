# The indoor pico cell of the IEEE 802.20 channel models, on one floor.
# Powers and noise figures are our choice, as the source gives none; so are the height and the antennas.
extends: urban-macro
description: Indoor omni pico cells 100 m apart, SCM
layout: {sectors: 1, site_distance_m: 100}
users: {min_distance_m: 1}
bs: {power_dbm: 24, height_m: 3, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9}
propagation:
  pathloss: {name: indoor, floors: 0, los: false}   # los: null draws line of sight by distance
  penetration_db: 0
channel: scm-indoor-pico
proposal: {bs_spacing_wavelengths: 0.5}
