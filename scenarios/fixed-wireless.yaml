# The setting of the SUI channels in IEEE 802.16a-03/01: 7 km cells, masts of 30 m, and 30° subscriber antennas
# at 6 m, on terrain B. Taking 7 km as the radius and the usual three-sector pattern for its 120° sectors is
# our choice, as are the band, the powers, gains and noise figures, the site correlation and the air interface.
description: Fixed wireless access in 7 km cells, Erceg terrain B and SUI-3, with 30° subscriber antennas
seed: 1
drops: 8
frames: 400
warmup_frames: 50
direction: downlink
carrier:
  frequency_mhz: 2500
  bandwidth_mhz: 10
  subbands: 24
  points_per_subband: 1      # enough for SUI-1 to -3; with omni antennas SUI-4 needs 2, SUI-5 5 and SUI-6 8
  frame_ms: 5
layout: {rings: 2, sectors: 3, site_distance_m: 12124, wraparound: true}
users: {per_sector: 10, speed_kmh: 0, min_distance_m: 100}
bs: {power_dbm: 46, height_m: 30, noise_figure_db: 5}
ms:
  power_dbm: 27
  height_m: 6
  noise_figure_db: 7
  gain_dbi: 15
  beamwidth_deg: 30          # it points at its server
  max_attenuation_db: 20
propagation:
  pathloss: {name: erceg, terrain: B}
  site_correlation: 0.5
  penetration_db: 0          # the antenna is outdoors
  gain_reduction: table      # SUI-3's 3 dB; `law` draws it for each link
  fade_margin_db: 10         # the source's example; it shifts the column c_over_i_db alone
channel: {name: sui-3, antenna: directional, coverage_percent: 90}
traffic: full-buffer
proposal:
  bs_antennas: 2
  ms_antennas: 2
