# Phase I of the IEEE 802.20 channel models: the suburban macro cell with Pedestrian B and Vehicular B, by the
# correlation-matrix method. The source gives the profiles and their speeds, the path loss, shadowing and antennas.
# The shares, the site distance, the band, the powers, noise figures and penetration loss, and the air interface
# are our choice.
description: IEEE 802.20 Phase I, suburban macro cells with Pedestrian B at 3 km/h and Vehicular B at 120 km/h
seed: 1
drops: 8
frames: 400
warmup_frames: 50
direction: downlink
carrier:
  frequency_mhz: 1900
  bandwidth_mhz: 5
  subbands: 12
  points_per_subband: 10     # 37.5 kHz apart, for Vehicular B's rms delay of 4 µs
  frame_ms: 5
layout: {rings: 2, sectors: 3, site_distance_m: 2500, wraparound: true}
users:
  per_sector: 10
  speed_kmh: 3
  min_distance_m: 35
  mix:
    - {share: 0.5}           # the scenario's channel and speed
    - {share: 0.5, channel: itu-veh-b, speed_kmh: 120}   # the source also has 30 and 250 km/h
bs: {power_dbm: 46, height_m: 32, noise_figure_db: 5}
ms: {power_dbm: 23, height_m: 1.5, noise_figure_db: 9, gain_dbi: -1}
propagation:
  pathloss: {name: cost231-hata, area: suburban}
  site_correlation: 0.5
  penetration_db: 10
channel: itu-ped-b           # 5° Laplacian at the BS, uniform at the MS
traffic: full-buffer
proposal:
  bs_antennas: 2
  bs_spacing_wavelengths: 4
  ms_antennas: 2
  ms_spacing_wavelengths: 0.5
