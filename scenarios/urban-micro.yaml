# The urban micro cell of the IEEE 802.20 channel models.
# Powers and noise figures are our choice, as the source gives none.
extends: urban-macro
description: Urban micro cells 400 m apart, SCM with line of sight up to 300 m
layout: {site_distance_m: 400}
users: {min_distance_m: 20}
bs: {power_dbm: 41, height_m: 12.5, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9}
propagation:
  pathloss: {name: micro, los: null}   # null: by distance; false or true: on no link or on all
channel: scm-urban-micro
