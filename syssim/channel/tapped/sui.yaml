# The modified SUI channels of IEEE 802.16a-03/01, three taps each. Powers are not normalised.
# k_factor is the first tap's, linear, by the per cent of the cell that has at least that K; the other taps have 0.
# doppler_hz is the largest shift of the rounded spectrum. gain_reduction_db is for the directional (30 degree) antenna.
sui-1:
  terrain: C
  delays_us: [0, 0.4, 0.9]
  doppler_hz: [0.4, 0.3, 0.5]
  antenna_correlation: 0.7
  gain_reduction_db: 0
  omni: {powers_db: [0, -15, -20], k_factor: {90: 4, 75: 20}}
  directional: {powers_db: [0, -21, -32], k_factor: {90: 16, 75: 72}}
sui-2:
  terrain: C
  delays_us: [0, 0.4, 1.1]
  doppler_hz: [0.2, 0.15, 0.25]
  antenna_correlation: 0.5
  gain_reduction_db: 2
  omni: {powers_db: [0, -12, -15], k_factor: {90: 2, 75: 11}}
  directional: {powers_db: [0, -18, -27], k_factor: {90: 8, 75: 36}}
sui-3:
  terrain: B
  delays_us: [0, 0.4, 0.9]
  doppler_hz: [0.4, 0.3, 0.5]
  antenna_correlation: 0.4
  gain_reduction_db: 3
  omni: {powers_db: [0, -5, -10], k_factor: {90: 1, 75: 7}}
  directional: {powers_db: [0, -11, -22], k_factor: {90: 3, 75: 19}}
sui-4:
  terrain: B
  delays_us: [0, 1.5, 4]
  doppler_hz: [0.2, 0.15, 0.25]
  antenna_correlation: 0.3
  gain_reduction_db: 4
  omni: {powers_db: [0, -4, -8], k_factor: {90: 0, 75: 1}}
  directional: {powers_db: [0, -10, -20], k_factor: {90: 1, 75: 5}}
sui-5:
  terrain: A
  delays_us: [0, 4, 10]
  doppler_hz: [2, 1.5, 2.5]
  antenna_correlation: 0.3
  gain_reduction_db: 4
  omni: {powers_db: [0, -5, -10], k_factor: {90: 0, 75: 0, 50: 2}}
  directional: {powers_db: [0, -11, -22], k_factor: {90: 0, 75: 2, 50: 7}}
sui-6:
  terrain: A
  delays_us: [0, 14, 20]
  doppler_hz: [0.4, 0.3, 0.5]
  antenna_correlation: 0.3
  gain_reduction_db: 4
  omni: {powers_db: [0, -10, -14], k_factor: {90: 0, 75: 0, 50: 1}}
  directional: {powers_db: [0, -16, -26], k_factor: {90: 0, 75: 2, 50: 5}}
