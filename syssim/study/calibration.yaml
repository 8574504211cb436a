# Figures from outside this project, and how closely ours must agree with them.

spreads:
  source: >-
    The WINNER MATLAB implementation of 3GPP TR 25.996 (Salo et al., v1.2), 10,000 links a row.
    Spreads are realised over all rays, without antenna weighting.
  tolerance_percent: {mean: 3, percentile: 6}
  percentiles: [10, 50, 90]
  # The mean, then the percentiles.
  channels:
    scm-suburban-macro:
      delay_spread_ns: [170.0, 43.2, 125.5, 341.4]
      bs_angle_spread_deg: [4.98, 2.89, 4.52, 7.61]
      ms_angle_spread_deg: [69.52, 51.21, 69.56, 88.25]
    scm-urban-macro-8:
      delay_spread_ns: [645.7, 264.7, 562.1, 1131.2]
      bs_angle_spread_deg: [8.07, 2.61, 5.63, 16.29]
      ms_angle_spread_deg: [67.95, 49.71, 67.62, 87.06]
    scm-urban-micro:  # without line of sight
      delay_spread_ns: [251.5, 163.6, 248.1, 345.1]
      bs_angle_spread_deg: [19.12, 11.99, 18.88, 26.63]
      ms_angle_spread_deg: [67.73, 49.00, 67.05, 87.69]

correlation:
  source: >-
    The cases of 3GPP TR 25.996, Table 4.2: E[h2 conj(h1)] for omni elements, by numerical integration of
    the Laplacian or uniform spectrum.
  tolerance: 0.02
  # End, spacing in wavelengths, spread in degrees (null: uniform), mean angle in degrees, real, imaginary.
  cases:
    - [bs, 0.5, 5, 20, 0.4640, 0.8499]
    - [bs, 0.5, 2, 50, -0.7390, 0.6700]
    - [bs, 4, 5, 20, -0.2203, 0.2318]
    - [bs, 4, 2, 50, 0.7954, 0.3350]
    - [bs, 10, 5, 20, -0.0619, 0.0327]
    - [bs, 10, 2, 50, -0.2615, -0.4284]
    - [ms, 0.5, null, 0, -0.3042, 0]
    - [ms, 0.5, 35, 22.5, 0.0861, 0.4314]
    - [ms, 0.5, 35, 67.5, -0.6948, 0.3420]

sui:
  source: >-
    IEEE 802.16a-03/01, Channel Models for Fixed Wireless Applications: the tables of SUI-1 to SUI-6
    at 90% coverage.
  # K is checked as the fixed share of the first tap's power, K / (K + 1), which is finite for K = 0.
  # The tolerances for that share and for the rms delay are our choice.
  tolerance: {power_db: 0.2, rms_delay_percent: 2, fixed_share: 0.02, correlation: 0.02}
  channels:
    sui-1:
      correlation: 0.7
      omni: {power_db: [0, -15, -20], normalisation_db: -0.1771, rms_delay_us: 0.111, k: 4}
      directional: {power_db: [0, -21, -32], normalisation_db: -0.0371, rms_delay_us: 0.042, k: 16}
    sui-2:
      correlation: 0.5
      omni: {power_db: [0, -12, -15], normalisation_db: -0.3930, rms_delay_us: 0.202, k: 2}
      directional: {power_db: [0, -18, -27], normalisation_db: -0.0768, rms_delay_us: 0.069, k: 8}
    sui-3:
      correlation: 0.4
      omni: {power_db: [0, -5, -10], normalisation_db: -1.5113, rms_delay_us: 0.264, k: 1}
      directional: {power_db: [0, -11, -22], normalisation_db: -0.3573, rms_delay_us: 0.123, k: 3}
    sui-4:
      correlation: 0.3
      omni: {power_db: [0, -4, -8], normalisation_db: -1.9218, rms_delay_us: 1.257, k: 0}
      directional: {power_db: [0, -10, -20], normalisation_db: -0.4532, rms_delay_us: 0.563, k: 1}
    sui-5:
      correlation: 0.3
      omni: {power_db: [0, -5, -10], normalisation_db: -1.5113, rms_delay_us: 2.842, k: 0}
      directional: {power_db: [0, -11, -22], normalisation_db: -0.3573, rms_delay_us: 1.276, k: 0}
    sui-6:
      correlation: 0.3
      omni: {power_db: [0, -10, -14], normalisation_db: -0.5683, rms_delay_us: 5.240, k: 0}
      directional: {power_db: [0, -16, -26], normalisation_db: -0.1184, rms_delay_us: 2.370, k: 0}

case1:
  source: >-
    3GPP TR 36.814 V9.0.0, Annex A.2.2, case 1 with the 3D antenna: the mean of 16 to 17 companies'
    simulators. Curves are read from the vector drawings of Figures A.2.2-1 to -3, on a grid of
    0.06 to 0.24 dB; efficiencies are from Tables A.2.2-2 and -3.
  percentiles: [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95]
  large_scale:
    tolerance_db: 0.5
    coupling_gain_db: [-127.9, -124.8, -122.7, -121.0, -119.3, -117.9, -116.5, -115.1, -113.9, -112.5,
                       -111.0, -109.6, -108.2, -106.5, -104.9, -102.9, -100.6, -98.0, -93.9]
    geometry_db: [-2.0, -0.8, 0.0, 0.8, 1.6, 2.4, 3.4, 4.4, 5.4, 6.4,
                  7.6, 8.8, 10.0, 11.2, 12.5, 14.1, 15.6, 17.3, 19.3]
  efficiency_tolerance_percent: {sector_bps_per_hz: 8, edge_user_bps_per_hz: 20}
  downlink:
    sinr_tolerance_db: 1
    sinr_db: [1.1, 2.6, 3.8, 4.7, 5.6, 6.5, 7.4, 8.3, 9.2, 10.2,
              11.2, 12.3, 13.5, 14.7, 16.0, 17.5, 19.0, 20.7, 23.0]
    user_bps_per_hz: [0.035, 0.046, 0.053, 0.062, 0.069, 0.079, 0.087, 0.098, 0.109, 0.121,
                      0.134, 0.148, 0.164, 0.181, 0.2, 0.221, 0.248, 0.282, 0.336]
    sector_bps_per_hz: 1.5
    edge_user_bps_per_hz: 0.035
  uplink:
    sinr_tolerance_db: 1.5
    sinr_db: [0.5, 2.4, 3.3, 4.0, 4.6, 5.1, 5.5, 6.0, 6.3, 6.7,
              7.1, 7.4, 7.7, 8.1, 8.4, 8.8, 9.2, 9.7, 10.4]
    user_bps_per_hz: [0.036, 0.046, 0.055, 0.061, 0.067, 0.072, 0.078, 0.083, 0.087, 0.092,
                      0.098, 0.103, 0.109, 0.117, 0.124, 0.132, 0.142, 0.158, 0.182]
    sector_bps_per_hz: 0.99
    edge_user_bps_per_hz: 0.036
