# The ITU profiles and the link-level cases of IEEE 802.20 channel models, Tables 2.1-1 and 3.6.1-1.
profiles:
  itu-ped-a:
    delays_ns: [0, 110, 190, 410]
    powers_db: [0, -9.7, -19.2, -22.8]
  itu-veh-a:
    delays_ns: [0, 310, 710, 1090, 1730, 2510]
    powers_db: [0, -1.0, -9.0, -10.0, -15.0, -20.0]
  itu-ped-b:
    delays_ns: [0, 200, 800, 1200, 2300, 3700]
    powers_db: [0, -0.9, -4.9, -8.0, -7.8, -23.9]
  itu-veh-b:
    delays_ns: [0, 300, 8900, 12900, 17100, 20000]
    powers_db: [-2.5, 0, -12.8, -10.0, -25.2, -16.0]

# The direction of travel is in degrees from the MS broadside.
cases:
  link-case-1: {profile: itu-ped-a, travel_deg: 0}
  link-case-2: {profile: itu-veh-a, travel_deg: 22.5}
  link-case-3: {profile: itu-ped-b, travel_deg: -22.5}
  link-case-4: {profile: itu-veh-b, travel_deg: 22.5}
