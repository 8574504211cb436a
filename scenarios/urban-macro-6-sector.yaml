# The urban macro cell of the IEEE 802.20 channel models, with six sectors of 35° and 17 dBi at a site.
# Powers and noise figures are our choice, as the source gives none.
extends: urban-macro
description: Urban macro cells 1 km apart, with 6 sectors a site
layout: {sectors: 6}
bs: {power_dbm: 46, height_m: 32, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9}
