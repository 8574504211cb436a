# The urban macro cell of the IEEE 802.20 channel models. The source gives no powers or noise figures:
# those are our choice, as are the penetration loss and the air interface.
description: Urban macro cells 1 km apart, SCM with 8° of spread
seed: 1
drops: 8
frames: 400                  # recorded frames, after the warm-up; 0 gives large-scale results only
warmup_frames: 50
direction: downlink          # or uplink
carrier: {frequency_mhz: 1900, bandwidth_mhz: 10, subbands: 24, points_per_subband: 1, frame_ms: 5}
layout: {rings: 2, sectors: 3, site_distance_m: 1000, wraparound: true}
users: {per_sector: 10, speed_kmh: 3, min_distance_m: 35, handover_margin_db: 0}
bs:                          # the antenna pattern follows layout.sectors
  power_dbm: 46              # a sector's total, whatever its antenna count
  height_m: 32
  noise_figure_db: 5
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9, gain_dbi: -1}
propagation:
  pathloss: {name: cost231-hata, area: urban}
  shadowing_db: null         # the law's own, here 10; a number overrides it
  site_correlation: 0.5
  penetration_db: 10
channel: scm-urban-macro-8
traffic: full-buffer
proposal:
  bs_antennas: 2
  bs_spacing_wavelengths: 4
  ms_antennas: 2
  ms_spacing_wavelengths: 0.5
  transmission: beamforming  # alamouti, spatial-multiplexing, mu-mimo
  receiver: mmse             # mrc, zf
  scheduler: proportional-fair   # round-robin, max-rate
  link_model: mutual-information # shannon, eesm
output: {links: false, trace: false}
