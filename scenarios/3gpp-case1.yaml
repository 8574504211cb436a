# 3GPP TR 36.814, Annex A.2.2: case 1 with the 3D antenna, downlink. All values are the TR's, but for the
# numbers of drops and frames and the outer loop's settings, which are our choice.
description: 3GPP TR 36.814 calibration case 1, downlink, 1x2 with MRC and round robin
seed: 1
drops: 8
frames: 2000                 # ten fades at 3 km/h, so that a user's mean SINR is a mean
warmup_frames: 400           # round robin gives a user only one block in ten frames to settle its outer loop
direction: downlink
carrier: {frequency_mhz: 2000, bandwidth_mhz: 10, occupied_mhz: 9, subbands: 50, points_per_subband: 1, frame_ms: 1}
layout: {rings: 2, sectors: 3, site_distance_m: 500, wraparound: true}
users: {per_sector: 10, speed_kmh: 3, min_distance_m: 35, handover_margin_db: 1}
bs:
  power_dbm: 46
  height_m: 32
  noise_figure_db: 5
  pattern:
    gain_dbi: 14
    beamwidth_deg: 70
    max_attenuation_db: 25
    vertical_beamwidth_deg: 10
    vertical_max_attenuation_db: 20
    downtilt_deg: 15
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9, gain_dbi: 0}
propagation:
  pathloss: {name: log-distance, loss_at_1km_db: 128.1, slope_db: 37.6}
  shadowing_db: 8
  site_correlation: 0.5
  penetration_db: 20
channel: scm-urban-macro-15
traffic: full-buffer
proposal:
  bs_antennas: 1
  bs_spacing_wavelengths: 10
  ms_antennas: 2
  ms_spacing_wavelengths: 0.5
  transmission: beamforming
  receiver: mrc
  scheduler: round-robin
  link_model: mutual-information
  reports: {period_ms: 5, delay_ms: 6, wideband: true}
  harq: {name: incremental-redundancy, max_transmissions: 4, round_trip_ms: 8}
  overhead: 0.3              # 126 data symbols in a block of 180 kHz by 1 ms
