# The five scenarios of "MIMO Channel Modeling for 802.16m" (IEEE 802.16 contribution, ZTE, 2007), section 3, as printed.
# The delay spreads of hill and urban look swapped. An azimuth spread of 360 degrees means uniform.
16m-suburb: {delay_spread_us: 0.5, azimuth_spread_deg: 1, doppler_hz: 190, paths: 2, sub_paths: 10}
16m-hill: {delay_spread_us: 5, azimuth_spread_deg: 20, doppler_hz: 120, paths: 6, sub_paths: 20}
16m-urban: {delay_spread_us: 20, azimuth_spread_deg: 30, doppler_hz: 190, paths: 6, sub_paths: 20}
16m-marketplace: {delay_spread_us: 0.3, azimuth_spread_deg: 120, doppler_hz: 10, paths: 6, sub_paths: 20}
16m-indoor: {delay_spread_us: 0.1, azimuth_spread_deg: 360, doppler_hz: 5, paths: 6, sub_paths: 20}
