# WINNER II clustered delay lines. "The contribution" is A. F. Molisch and others, "Proposed modifications to the
# 16m channel model", IEEE 802.16, 9 July 2007. D1.1.1 and D1.1.2 are WINNER II deliverables.

# The 20 rays of a cluster whose rms spread is 1°, each offset with both signs (D1.1.2 Table 4-1).
ray_offsets_deg: [0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551]

# A split cluster's rays, numbered from 1, come at three delays (D1.1.2 Table 4-2).
subclusters:
  - {delay_ns: 0, rays: [1, 2, 3, 4, 5, 6, 7, 8, 19, 20]}
  - {delay_ns: 5, rays: [9, 10, 11, 12, 17, 18]}
  - {delay_ns: 10, rays: [13, 14, 15, 16]}

# The contribution's elevation spectra, in degrees: Laplacian with a mean and an rms spread, or uniform up to
# `highest_deg`. `street_spread_deg` is what a BS gains in going down from the roofs to the ground.
elevation:
  a1: {bs: {spread_deg: 11}, ms: {spread_deg: 13}}
  b1: {bs: {spread_deg: 5, street_spread_deg: 35}, ms: {highest_deg: 60}}
  b2: {bs: {spread_deg: 5, street_spread_deg: 35}, ms: {highest_deg: 60}}
  b4: {bs: {spread_deg: 5, street_spread_deg: 35}, ms: {spread_deg: 7}}
  c1: {bs: {spread_deg: 0.5}, ms: {mean_deg: 6, spread_deg: 8}}
  c2: {bs: {spread_deg: 0.5}, ms: {highest_deg: 60}}
  c3: {bs: {spread_deg: 0.5}, ms: {highest_deg: 60}}
  d1: {bs: {spread_deg: 0.5}, ms: {mean_deg: 6, spread_deg: 8}}
  d2: {bs: {mean_deg: 6, spread_deg: 8}, ms: {mean_deg: 6, spread_deg: 8}}

# A cluster is [delay in ns, power of each of its 20 rays in dB, departure and arrival in degrees from the direct
# line]. `split` numbers the clusters that have sub-clusters. Spreads are those within a cluster.
# rice_k_db is the mean Rice factor (D1.1.2 Table 4-5). k0_db is the mean temporal K-factor at zero delay: it is
# inferred from the contribution's columns for A1, B1 NLOS and B4, and the rest take B1's (our choice).
lines:
  a1-los:  # the contribution (D1.1.1)
    bs_spread_deg: 5
    ms_spread_deg: 5
    xpd_db: 11
    rice_k_db: 7
    k0_db: 30
    split: [3, 7]
    clusters: [
      [0, -30.2, 0, 0], [20, -38.3, -160, 164], [35, -25.7, -113, -116], [45, -34.0, -146, 149],
      [45, -32.4, 140, 143], [90, -36.3, 153, 157], [110, -28.8, 148, 151], [155, -38.2, -159, 163],
      [190, -34.7, 148, 151], [245, -32.1, -139, -142], [255, -40.9, -168, -172], [320, -43.5, 176, -180],
    ]
  a1-nlos:  # the contribution (D1.1.1)
    bs_spread_deg: 5
    ms_spread_deg: 5
    xpd_db: 10
    k0_db: 20
    split: [1, 6]
    clusters: [
      [0, -13.0, 0, 0], [5, -17.0, 59, -55], [20, -17.7, -64, -59], [25, -22.0, 89, -82],
      [30, -21.0, 83, -77], [30, -14.0, -67, 62], [35, -14.2, 32, 29], [45, -18.2, -67, 62],
      [55, -22.5, -91, -84], [65, -20.9, -83, 77], [75, -19.8, -77, -71], [90, -27.8, -113, 105],
      [110, -25.8, -106, 98], [140, -27.2, 111, -103], [210, -39.7, -152, 141], [250, -45.5, -168, -156],
    ]
  b1-los:  # D1.1.2 Table 6-4
    bs_spread_deg: 3
    ms_spread_deg: 18
    xpd_db: 9
    rice_k_db: 9
    k0_db: 21
    split: [2, 4]
    clusters: [
      [0, -24.7, 0, 0], [30, -20.5, 5, 45], [55, -27.8, 8, 63], [60, -23.6, 8, -69],
      [105, -26.9, 7, 61], [115, -30.8, 8, -69], [250, -32.6, -9, -73], [460, -44.4, 11, 92],
    ]
  b1-nlos:  # the contribution; D1.1.2 Table 6-5
    bs_spread_deg: 10
    ms_spread_deg: 22
    xpd_db: 8
    k0_db: 21
    split: [2, 3]
    clusters: [
      [0, -14.0, 8, -20], [90, -13.0, 0, 0], [100, -13.9, -24, 57], [115, -21.1, -24, -55],
      [230, -21.6, -24, 57], [240, -24.7, 29, 67], [245, -25.0, 29, -68], [285, -25.9, 30, 70],
      [390, -32.6, -37, -86], [430, -36.9, 41, -95], [460, -35.1, -39, -92], [505, -38.6, -42, -99],
      [515, -36.4, -40, 94], [595, -45.2, 47, 111], [600, -44.7, 47, 110], [615, -42.9, 46, -107],
    ]
  b4-nlos:  # the contribution (D1.1.1)
    bs_spread_deg: 5
    ms_spread_deg: 8
    xpd_db: 9
    k0_db: 16
    split: [2, 7]
    clusters: [
      [0, -20.8, 29, 102], [10, -13.0, 0, 0], [20, -16.7, 20, 70], [35, -16.0, -18, -64],
      [35, -16.0, 18, -63], [50, -16.7, 20, 70], [55, -15.4, 29, 100], [140, -18.3, 24, 84],
      [175, -20.6, 29, 100], [190, -17.3, -21, 76], [220, -25.0, 36, -126], [585, -33.0, 46, 163],
    ]
  c1-los:  # the contribution; D1.1.2 Table 6-9
    bs_spread_deg: 5
    ms_spread_deg: 5
    xpd_db: 8
    rice_k_db: 9
    k0_db: 21
    split: [1, 8]
    clusters: [
      [0, -33.1, 0, 0], [85, -34.7, -29, -144], [135, -39.3, -32, -159], [135, -38.1, -31, 155],
      [170, -38.4, 31, 156], [190, -35.0, 29, -146], [275, -42.2, -33, 168], [290, -34.3, 35, -176],
      [290, -36.2, -30, 149], [410, -45.2, 35, -176], [445, -39.5, -32, -159], [500, -45.1, 35, -176],
      [620, -41.5, 33, -165], [655, -43.5, 34, -171], [960, -45.6, 35, 177],
    ]
  c1-nlos:  # the contribution; D1.1.2 Table 6-10
    bs_spread_deg: 2
    ms_spread_deg: 10
    xpd_db: 4
    k0_db: 21
    split: [1, 5]
    clusters: [
      [0, -13.0, 0, 0], [25, -20.5, 13, -71], [35, -23.5, -15, -84], [35, -16.2, -8, 46],
      [45, -16.1, 12, -66], [65, -27.0, -17, -97], [65, -19.4, 12, -66], [75, -16.1, -8, -46],
      [145, -17.6, -10, -56], [160, -21.0, -13, 73], [195, -20.2, 12, 70], [200, -16.1, 8, -46],
      [205, -22.5, 14, -80], [770, -35.4, 22, 123],
    ]
  c2-los:  # D1.1.2 Table 6-11
    bs_spread_deg: 6
    ms_spread_deg: 12
    xpd_db: 8
    rice_k_db: 7
    k0_db: 21
    split: [2, 5]
    clusters: [
      [0, -30.6, 0, 0], [0, -26.2, -24, -120], [30, -28.3, 26, 129], [85, -29.7, -27, -135],
      [145, -28.2, 26, -129], [150, -31.2, 28, 141], [160, -28.3, 26, -129], [220, -36.1, -32, -158],
    ]
  c2-nlos:  # the contribution; D1.1.2 Table 6-12
    bs_spread_deg: 2
    ms_spread_deg: 15
    xpd_db: 7
    k0_db: 21
    split: [4, 7]
    clusters: [
      [0, -19.5, 11, 61], [60, -16.4, -8, 44], [75, -15.0, -6, -34], [145, -13.0, 0, 0],
      [150, -14.9, 6, 33], [190, -16.4, 8, -44], [220, -13.4, -12, -67], [335, -17.7, -9, 52],
      [370, -20.8, -12, -67], [430, -20.8, -12, -67], [510, -22.3, 13, -73], [685, -25.0, 15, -83],
      [725, -21.5, -12, -70], [735, -26.2, -15, 87], [800, -24.2, -14, 80], [960, -33.8, 19, 109],
      [1020, -27.5, -16, 91], [1100, -24.7, 15, -82], [1210, -30.2, 18, 99], [1845, -29.7, 17, 98],
    ]
  d1-los:  # D1.1.2 Table 6-15
    bs_spread_deg: 2
    ms_spread_deg: 3
    xpd_db: 12
    rice_k_db: 7
    k0_db: 21
    split: [1, 4]
    clusters: [
      [0, -22.8, 0, 0], [20, -28.5, 17, 44], [20, -29.2, 17, -45], [25, -25.3, 18, -48],
      [45, -33.5, -19, 50], [65, -31.9, 18, -48], [65, -34.2, -19, 51], [90, -36.6, -20, -54],
      [125, -39.1, -22, 57], [180, -42.4, 23, -60], [190, -41.3, -22, 59],
    ]
  d1-nlos:  # D1.1.2 Table 6-16
    bs_spread_deg: 2
    ms_spread_deg: 3
    xpd_db: 7
    k0_db: 21
    split: [1, 4]
    clusters: [
      [0, -13.0, 0, 0], [0, -14.8, -8, 28], [5, -16.3, -10, 38], [10, -14.8, 15, -55],
      [20, -18.3, 13, 48], [25, -20.1, 15, -55], [55, -22.0, -17, 62], [100, -17.2, -12, 42],
      [170, -25.4, 20, -73], [420, -39.5, 29, 107],
    ]
