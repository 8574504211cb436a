# The Spatial Channel Model: IEEE 802.20 channel models, Tables 5.5-1 and 5.5-2, after 3GPP TR 25.996.

# Ray offsets in degrees for an rms spread of 2°. Each is used with both signs; other spreads scale them.
ray_offsets_deg: [0.0894, 0.2826, 0.4984, 0.7431, 1.0257, 1.3594, 1.7688, 2.2961, 3.0389, 4.3101]

# delay_spread (s) and angle_spread (degrees) are 10^N(mu, epsilon); paths are drawn `ratio` times as wide.
# arrival_slope is c in 104.12 (1 - exp(-c |10 lg P|)), by number of paths. For 6 paths it is the TR's; the
# others are our choice, solved for the stated mean MS spread of 68°.
macro:
  scm-suburban-macro:
    delay_spread: {mu: -6.80, epsilon: 0.288, ratio: 1.4}
    angle_spread: {mu: 0.69, epsilon: 0.13, ratio: 1.2}
    path_spread_deg: 2
    arrival_slope: {6: 0.2175}
  scm-urban-macro-8:
    delay_spread: {mu: -6.18, epsilon: 0.18, ratio: 1.7}
    angle_spread: {mu: 0.81, epsilon: 0.34, ratio: 1.3}
    path_spread_deg: 2
    arrival_slope: {6: 0.2175, 11: 0.117}
  scm-urban-macro-15:
    delay_spread: {mu: -6.18, epsilon: 0.18, ratio: 1.7}
    angle_spread: {mu: 1.18, epsilon: 0.21, ratio: 1.3}
    path_spread_deg: 2
    arrival_slope: {6: 0.2175, 11: 0.117}

# Delays are uniform up to longest_delay_us, and power falls by decay_db over that span (in the pico cell that
# is our choice). Departures are uniform within ±widest_departure_deg.
micro:
  scm-urban-micro:
    longest_delay_us: 1.2
    decay_db: 12
    widest_departure_deg: 40
    path_spread_deg: 5
    arrival_slope: {6: 0.265, 11: 0.131}
  scm-indoor-pico:
    longest_delay_us: 0.31
    decay_db: 12
    widest_departure_deg: 180
    path_spread_deg: 25
    arrival_slope: {6: 0.265, 12: 0.123}
