# The suburban macro cell of the IEEE 802.20 channel models.
# Powers and noise figures are our choice, as the source gives none.
extends: urban-macro
description: Suburban macro cells 2.5 km apart, SCM with 5° of spread
layout: {site_distance_m: 2500}
bs: {power_dbm: 46, height_m: 32, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9}
propagation:
  pathloss: {name: cost231-hata, area: suburban}
channel: scm-suburban-macro
